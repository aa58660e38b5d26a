//! `lamenv man`: one manual page, made from the help of every subcommand.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::output::print_text;
use super::problem::Problem;
use crate::editor;
use crate::editor::Layout;
use crate::syntax::print;

/// Print the manual page
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Example:
  lamenv man | man -l -")]
pub struct Arguments {}

const EXIT_CODES: [(&str, &str); 4] = [
    ("0", "Done."),
    ("1", "The input is wrong: syntax, a failed proof or law, a run-time error."),
    ("2", "The call is wrong, or a file can't be read or written."),
    ("3", "A limit was reached, or a term provably has no normal form."),
];
const FILES: [(&str, &str); 2] = [
    ("$XDG_CONFIG_HOME/lamenv/config.toml", "Your own layout, keys and theme."),
    ("$XDG_STATE_HOME/lamenv", "Unsaved work, the prompt's history and the tutor's progress."),
];

pub fn run(_: &Arguments) -> Result<(), Problem> {
    print_text(&print::collect(write_page))
}

fn write_page(page: &mut Vec<u8>) -> io::Result<()> {
    let mut program = super::Arguments::command().disable_help_subcommand(true);
    program.build();
    let man = Man::new(program.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    write_examples(page, &program)?;
    program.get_subcommands().try_for_each(|subcommand| write_subcommand(page, subcommand))?;

    let layout = Layout::usual(crate::tui::table());
    let generated = layout.for_language(&*crate::lang::generated::Generated::blank());
    let buttons = layout.buttons.iter().enumerate().map(|(index, button)| {
        (editor::Command::Press(index), format!("{}: {}", button.name, button.summary))
    });
    let commands = buttons
        .chain(layout.table.verbs().iter().map(|&verb| (verb.into(), verb.entry().summary.to_owned())));
    write_list(
        page,
        "KEYS",
        commands.map(|(command, summary)| {
            (if command.has(editor::Trait::Module) { &generated } else { &layout }.shortcut(command), summary)
        }),
    )?;
    write_list(page, "EXIT STATUS", EXIT_CODES.into_iter())?;
    write_list(page, "FILES", FILES.into_iter())
}

fn write_subcommand(page: &mut Vec<u8>, subcommand: &Command) -> io::Result<()> {
    Roff::new()
        .control("SH", [format!("LAMENV {}", subcommand.get_name().to_uppercase()).as_str()])
        .to_writer(page)?;
    let man = Man::new(subcommand.clone());
    let sections = print::collect(|text| {
        man.render_synopsis_section(text)?;
        man.render_description_section(text)?;
        man.render_options_section(text)
    });
    // On this page they are parts of the subcommand's section.
    page.write_all(sections.replace("\n.SH ", "\n.SS ").as_bytes())?;
    write_examples(page, subcommand)
}

fn write_examples(page: &mut Vec<u8>, command: &Command) -> io::Result<()> {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    Roff::new().control("PP", []).control("nf", []).text([roman(examples)]).control("fi", []).to_writer(page)
}

fn write_list(
    page: &mut Vec<u8>,
    title: &str,
    items: impl Iterator<Item = (impl Into<String>, impl Into<String>)>,
) -> io::Result<()> {
    let mut list = Roff::new();
    list.control("SH", [title]);
    items.for_each(|(head, text)| _ = list.control("TP", []).text([bold(head)]).text([roman(text)]));
    list.to_writer(page)
}

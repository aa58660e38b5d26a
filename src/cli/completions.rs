//! `lamenv completions`: a script that makes a shell complete the commands and options.

use clap::CommandFactory;
use clap_complete::Shell;

use super::output::print_text;
use super::problem::Problem;
use crate::syntax::print;

/// Print a shell's completion script
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv completions bash > ~/.local/share/bash-completion/completions/lamenv
  lamenv completions fish > ~/.config/fish/completions/lamenv.fish")]
pub struct Arguments {
    /// The shell
    #[arg(value_enum)]
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    print_text(&print::collect(|script| {
        clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "lamenv", script);
        Ok(())
    }))
}

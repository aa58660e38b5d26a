//! For the terms of a module: choosing among the equations that apply, and testing a law.

use super::{Tool, Toolbox};
use crate::calculus::{Budget, Limits};
use crate::editor::commands::buttons::act;
use crate::editor::{
    Command, Completion, Editor, Outcome, Question, Refusal, Rows, Tone, Verb, commands, say,
};
use crate::lang::Action;
use crate::lang::generated::Generated;
use crate::lang::words::cause;
use crate::spec::law::{Law, Verdict};
use crate::spec::plain_text;
use crate::syntax::pretty;

/// With more work than this, the first equation is applied unasked, in the background.
const LISTING_WORK: u64 = 200_000;
const SHOWN_NODES: u32 = 30;

pub struct Equations;

commands! {
    impl Equations;
    fn dispatch(verb, editor: &mut Editor, text: Option<&str>);
    "Modules" before "history" {
        EQUATION ["equation"] [] Choice [Demo, Module] "Apply an equation by its tag or number"
            => apply_chosen(editor, text);
    }
}

impl Tool for Equations {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        _: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, editor, text)
    }

    fn complete(&self, editor: &Editor, _: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        let numbered = |(number, (tag, reduct))| (format!("{number} [{tag}]"), format!("gives {reduct}"));
        (verb == Self::EQUATION)
            .then(|| Completion::among(typed, 0, (1..).zip(choices(editor)).map(numbered)))
    }

    /// `:test` takes a module's laws too. The button asks which equation, if several apply.
    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        if let (Command::Run(verb, text), Some(language)) = (command, editor.file.language.generated()) {
            let language = (verb.name() == "test").then(|| language.clone())?;
            return Some(test_law(editor, *verb, language, text.as_deref()));
        }
        let &Command::Press(button) = command else { return None };
        let is_open = editor.layout.buttons[button].action.sole_function() == Some("equation")
            && choices(editor).len() > 1;
        is_open.then(|| apply_chosen(editor, None))
    }
}

/// The tag of each equation that applies to the focus itself, and what it gives.
fn choices(editor: &Editor) -> Vec<(String, String)> {
    let (Some(language), Some(focus)) = (editor.file.language.generated(), editor.workbook.zipper()) else {
        return Vec::new();
    };
    let found = Budget::new(Limits::default())
        .attempt(LISTING_WORK, |budget| Ok(language.engine().choices(&focus, budget).ok()));
    let all = found.ok().flatten().flatten().into_iter().flatten();
    all.map(|(_, own)| {
        (own.equation.tag.to_string(), pretty::abridged(&own.reduct, editor.display.notation, SHOWN_NODES))
    })
    .collect()
}

/// `2 [tag]` and `2` give a position among those that apply, and `[tag]` or a word gives a tag.
fn apply_chosen(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text.map(str::trim) else {
        return Question::new(
            Equations::EQUATION,
            "Which equation?",
            "↓ picks one; Enter alone takes the first",
        )
        .ask();
    };
    let by_tag = || {
        choices(editor)
            .iter()
            .position(|(tag, _)| tag == text.trim_matches(['[', ']']))
            .map(|position| position + 1)
    };
    let number = text
        .split_whitespace()
        .next()
        .map_or(Some(1), |word| word.parse::<usize>().ok().filter(|&own| own > 0))
        .or_else(by_tag);
    let number = number.ok_or_else(|| Refusal::new("No equation with that tag applies to the focus."))?;
    act(editor, "Equation", Action::of(&format!("equation-{number}"), None))
}

fn test_law(editor: &mut Editor, verb: Verb, language: Generated, text: Option<&str>) -> Outcome {
    let Some(text) = text.map(plain_text) else {
        return Question::new(verb, "Test a law", "LEFT = RIGHT when CONDITIONS, in the module's variables")
            .ask();
    };
    let test = move |budget: &mut Budget| -> Result<Verdict, Refusal> {
        Law::parse(&text, &language.engine().specification, budget)?
            .test(budget)
            .map_err(|halt| Refusal::new(cause(halt)))
    };
    editor.in_background("Testing", test, |_, verdict| {
        let verdict = verdict?;
        say(
            if matches!(verdict, Verdict::Holds { .. }) { Tone::Success } else { Tone::Warning },
            verdict.to_string(),
        )
    })
}

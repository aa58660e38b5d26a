//! What `eval`, `run` and `check` do with ASF+SDF modules and with competition files.

use std::ops::Range;
use std::path::Path;

use super::input::Input;
use super::options::Options;
use super::output::{print_line, tell, tell_styled};
use super::problem::{Exit, Problem, each};
use super::{interrupt, limits, progress};
use crate::calculus::{Budget, Halt, Limits};
pub use crate::lang::generated::is_module;
use crate::lang::generated::passages;
use crate::lang::words::counted;
use crate::spec::law::{Law, Verdict};
use crate::spec::module::{self, BUILT_IN, Location};
use crate::spec::parser::{Passage, Printer};
use crate::spec::rewriter::{Rewrite, Rewriter, TooLarge};
use crate::spec::{Equation, Mistake, Signature, Sources, Specification, Tree, plain_text, rec};
use crate::syntax::{Diagnostic, Lines, Severity, suggestion};

/// Those of the old Meta-Environment's editor.
const CONFIGURATION_EXTENSIONS: [&str; 4] = ["conf", "config", "seal", "ll"];

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

pub fn is_competition_file(path: &Path) -> bool {
    has_extension(path, &["rec"])
}

/// The specification, unless a mistake keeps it from running, and its sources with all their mistakes.
pub fn load(name: &Path, limits: Limits) -> Result<(Option<Specification>, Sources), Problem> {
    let location = locate(name)?;
    let mut sources = Sources::default();
    let loaded = module::load(&location, &mut sources, &mut Budget::watched(limits, interrupt::progress()));
    Ok((loaded.map_err(|error| Problem::unreadable(&name.display().to_string(), &error))?, sources))
}

pub fn locate(name: &Path) -> Result<Location, Problem> {
    Location::of(name).ok_or_else(|| no_module(name))
}

fn no_module(name: &Path) -> Problem {
    if has_extension(name, &CONFIGURATION_EXTENSIONS) {
        let message = format!("{} configures the old editor, which is not supported", name.display());
        return Problem::with_help(Exit::WrongCall, message, Some("give the module itself"));
    }
    let names: Vec<&str> = BUILT_IN.iter().map(|(name, _)| *name).collect();
    let help = suggestion(&name.to_string_lossy(), &names).map_or_else(
        || format!("a module is Name.asfsdf, or Name.sdf with Name.asf; built in are {}", names.join(", ")),
        |near| format!("did you mean {near}?"),
    );
    Problem::with_help(Exit::WrongCall, format!("there is no module {}", name.display()), Some(&help))
}

/// Tells the mistakes. Unless `is_strict`, one that is tolerated is told as a warning, and is no failure.
pub fn report(sources: &Sources, is_strict: bool) -> Result<(), Problem> {
    let mut failure = None;
    for Mistake { file, diagnostic, is_tolerated } in &sources.mistakes {
        let severity = if *is_tolerated && !is_strict { Severity::Warning } else { diagnostic.severity };
        let source = &sources.files[*file];
        tell_styled(
            &Diagnostic { severity, ..diagnostic.clone() }.render(&source.name, &Lines::of(&source.text)),
        );
        failure = match severity {
            Severity::Warning => failure,
            Severity::Limit => Some(Exit::Limit.graver(failure)),
            _ => Some(Exit::WrongInput),
        };
    }
    failure.map_or(Ok(()), |exit| Err(Problem::silent(exit)))
}

/// `lamenv eval --module`
pub fn evaluate(name: &Path, inputs: Vec<Input>, options: &Options) -> Result<(), Problem> {
    options.admit_for_rewriting()?;
    let (specification, sources) = load(name, options.limits.limits())?;
    report(&sources, false)?;
    let specification = specification.expect("a specification with no mistake loads");
    let Specification { signature, equations, parser, .. } = &specification;
    let runner = Runner::new(signature, equations, specification.printer(), options)?;
    each(inputs, |input| {
        let input = Input::new(&input.origin, &plain_text(&input.text));
        // An empty text may be a term too.
        let spans = Some(passages(&input.text))
            .filter(|spans| !spans.is_empty())
            .unwrap_or_else(|| Vec::from_iter(Some(0..0)));
        each(spans, |span| {
            let passage = Passage { text: &input.text[..span.end], start: span.start, slot: None };
            let parsed = parser.parse_in(
                passage,
                signature,
                &mut Budget::watched(runner.limits, interrupt::progress()),
            );
            let term = parsed.map_err(|error| input.problem(&error.into_diagnostic(span.clone())))?.tree;
            runner.run(&term, &input, span)
        })
    })
}

/// `lamenv check --module M --test LAW`
pub fn test_laws(name: &Path, laws: &[String], limits: Limits) -> Result<(), Problem> {
    let (specification, sources) = load(name, limits)?;
    report(&sources, false)?;
    let specification = specification.expect("a specification with no mistake loads");
    each(laws, |text| {
        let progress = interrupt::progress();
        let (input, mut budget) =
            (Input::new("--test", &plain_text(text)), Budget::watched(limits, progress.clone()));
        let law = input.parse(|text| Law::parse(text, &specification, &mut budget))?;
        let verdict = progress::showing(&progress, || law.test(&mut budget)).map_err(limits::problem)?;
        print_line(&verdict.to_string())?;
        match verdict {
            Verdict::Holds { .. } => Ok(()),
            Verdict::Fails { .. } => Err(Problem::silent(Exit::WrongInput)),
            Verdict::Untested { .. } => Err(Problem::silent(Exit::Limit)),
        }
    })
}

/// `lamenv run FILE.rec`
pub fn run_competition_file(input: &Input, options: &Options) -> Result<(), Problem> {
    options.admit_for_rewriting()?;
    let mut sources = Sources::default();
    sources.add(input.origin.clone(), input.path.clone(), &input.text);
    let competition = rec::load(&mut sources);
    report(&sources, false)?;
    let rec::Competition { signature, equations, terms } = competition.expect("a file with no mistake loads");
    if terms.is_empty() {
        tell(&format!("{} has no term under EVAL", input.origin));
    }
    let runner = Runner::new(&signature, &equations, Printer::new(&signature, None), options)?;
    let input = Input::new(&input.origin, &sources.files[0].text);
    each(terms, |(term, span)| runner.run(&term, &input, span))
}

struct Runner<'a> {
    rewriter: Rewriter,
    printer: Printer<'a>,
    options: &'a Options,
    limits: Limits,
}

impl<'a> Runner<'a> {
    fn new(
        signature: &Signature,
        equations: &[Equation],
        printer: Printer<'a>,
        options: &'a Options,
    ) -> Result<Self, Problem> {
        let rewriter = Rewriter::new(signature, equations).map_err(|TooLarge(tag)| {
            let message =
                format!("an equation for the function of [{tag}] passes the limit of 65,535 subterms");
            Problem::with_help(Exit::Limit, message, Some("give a part of it an equation of its own"))
        })?;
        Ok(Self { rewriter, printer, options, limits: options.limits.limits() })
    }

    /// Prints the term's normal form. The term stands at `span` of the input.
    fn run(&self, term: &Tree, input: &Input, span: Range<usize>) -> Result<(), Problem> {
        let progress = interrupt::progress();
        let (mut budget, mut printed) = (Budget::watched(self.limits, progress.clone()), Ok(()));
        let mut printing = budget.renewed();
        let mut trace = |Rewrite { equation, tree, redex, reduct, depth }: Rewrite<'_>| {
            let [redex, reduct] =
                [redex, reduct].map(|node| self.printer.quickly(&tree, node, &mut printing));
            printed = print_line(
                format!("{}[{}] {} = {}", "  ".repeat(depth), equation.tag, redex?, reduct?).trim_end(),
            );
            if printed.is_ok() { Ok(()) } else { Err(Halt::Stopped) }
        };
        let result = match self.options.trace {
            true => self.rewriter.normal_form(term, Some(&mut trace), &mut budget),
            false => progress::showing(&progress, || self.rewriter.normal_form(term, None, &mut budget)),
        };
        printed?;
        let text = result.and_then(|result| self.printer.print(&result, &mut budget));
        print_line(&text.map_err(|halt| input.halted(span, halt))?)?;
        if self.options.count {
            tell(&counted(budget.steps(), "rewrite").replace(',', ""));
        }
        Ok(())
    }
}

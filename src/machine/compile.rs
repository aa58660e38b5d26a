//! From named terms to straight-line code over de Bruijn indices.

use rustc_hash::FxHashMap;

use super::Sizes;
use super::cell::{Address, Cell, Head, PAYLOAD_LIMIT, Tag};
use crate::calculus::{Budget, Halt, Scope};
use crate::term::{Facts, Index, Kind, Level, Name, NameMap, Passing, Term};

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Evaluate the environment's entry at this index.
    Enter(Index),
    EnterConstant(Address),
    Push(Index),
    PushConstant(Address),
    /// Push a lambda or a thunk over the current environment.
    PushClosure(Head),
    /// Push a thunk that needs no environment.
    PushClosed(Head),
    /// A lambda: move the top argument into the environment.
    Bind(Name),
    /// A lambda that ignores its argument, which so takes no place in the environment.
    Discard(Name),
    /// Evaluate the code that follows, with its own result at index 0.
    Recur,
    /// Make sure that the top argument has a normal form.
    Force,
    Undefined(Name),
    /// Become the list of the input that has not been read yet.
    Input,
}

pub struct Program {
    pub code: Vec<Instruction>,
    /// Cells that never move, placed after the nursery. The first ends every list.
    pub constants: Vec<Cell>,
    /// The variables and holes that the program doesn't bind, by level.
    pub free: Vec<Option<Name>>,
    pub main: Address,
}

/// Compiles a term, and those definitions that it can reach.
pub fn compile(term: &Term, scope: &Scope, sizes: Sizes, budget: &mut Budget) -> Result<Program, Halt> {
    let nil = sizes.nursery;
    let mut compiler = Compiler {
        program: Program {
            code: Vec::new(),
            constants: vec![Cell::link(nil, nil)],
            free: Vec::new(),
            main: nil,
        },
        nil,
        scope,
        visible: scope.clone(),
        levels: NameMap::default(),
        free: FxHashMap::default(),
        definitions: FxHashMap::default(),
        waiting: Vec::new(),
    };
    compiler.program.main = compiler.new_constant(Head::new(Tag::Running, 0));
    compiler.compile_constant(term, compiler.program.main, budget)?;
    while let Some((source, constant)) = compiler.waiting.pop() {
        let body;
        (body, compiler.visible) = match source {
            Source::Definition(index) => (Ok(scope.get(index).body.clone()), scope.visible_in(index)),
            Source::Library(name) => (scope.in_library(name).ok_or(name), scope.clone()),
        };
        match body {
            Ok(body) => compiler.compile_constant(&body, constant, budget)?,
            Err(name) => {
                let Program { code, constants, .. } = &mut compiler.program;
                constants[(constant - nil) as usize].head = Head::new(Tag::Thunk, code.len() as u32);
                code.push(Instruction::Undefined(name));
            }
        }
    }
    Ok(compiler.program)
}

struct Compiler<'a> {
    program: Program,
    nil: Address,
    scope: &'a Scope,
    /// The definitions that the one being compiled can use.
    visible: Scope,
    /// The names in the environment.
    levels: NameMap<Level>,
    free: FxHashMap<Option<Name>, Address>,
    definitions: FxHashMap<Source, Address>,
    waiting: Vec<(Source, Address)>,
}

/// Where a defined name's body is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Definition(usize),
    Library(Name),
}

enum Task<'t> {
    /// Compile a term with `depth` entries in the environment, and note where its code starts.
    Closure {
        term: &'t Term,
        depth: Level,
        user: User,
    },
    Unbind(Name, Option<Level>),
}

/// What refers to a closure's code.
#[derive(Clone, Copy)]
enum User {
    Instruction(usize),
    Constant(Address),
}

impl Compiler<'_> {
    fn compile_constant(&mut self, term: &Term, constant: Address, budget: &mut Budget) -> Result<(), Halt> {
        if term.has(Facts::CONSTANT) {
            return Err(Halt::Impure);
        }
        let mut tasks = vec![Task::Closure { term, depth: Level::OUTERMOST, user: User::Constant(constant) }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Unbind(name, Some(level)) => drop(self.levels.insert(name, level)),
                Task::Unbind(name, None) => drop(self.levels.remove(&name)),
                Task::Closure { term, depth, user } => {
                    let start = self.program.code.len();
                    let head =
                        Head::new(if term.is_lambda() { Tag::Lambda } else { Tag::Thunk }, start as u32);
                    match user {
                        User::Constant(address) => {
                            self.program.constants[(address - self.nil) as usize].head = head
                        }
                        User::Instruction(at) if depth == Level::OUTERMOST => {
                            self.program.code[at] = Instruction::PushClosed(head)
                        }
                        User::Instruction(at) => self.program.code[at] = Instruction::PushClosure(head),
                    }
                    self.compile_body(term, depth, &mut tasks);
                    budget.spend((self.program.code.len() - start) as u64)?;
                    if self.program.code.len() >= PAYLOAD_LIMIT / 2 {
                        return Err(Halt::OutOfMemory);
                    }
                }
            }
        }
        Ok(())
    }

    /// Emits the code from a term down to its head variable, and leaves its arguments as tasks.
    fn compile_body<'t>(&mut self, mut term: &'t Term, mut depth: Level, tasks: &mut Vec<Task<'t>>) {
        loop {
            if let Some((itself, function)) = as_fixed_point(term) {
                tasks.push(Task::Unbind(itself, self.levels.insert(itself, depth)));
                depth = depth.next();
                self.program.code.extend([Instruction::Recur, Instruction::Push(Index(0))]);
                term = function;
                continue;
            }
            let instruction;
            (instruction, term) = match term.kind() {
                Kind::Lambda(param, body) if body.may_have_free(*param) => {
                    tasks.push(Task::Unbind(*param, self.levels.insert(*param, depth)));
                    depth = depth.next();
                    (Instruction::Bind(*param), body)
                }
                Kind::Lambda(param, body) => (Instruction::Discard(*param), body),
                Kind::Application(function, argument) if term.passing() == Passing::ByValue => {
                    let push = self.push(argument, depth, tasks);
                    self.program.code.push(push);
                    (Instruction::Force, function)
                }
                Kind::Application(function, argument) => (self.push(argument, depth, tasks), function),
                Kind::Variable(_) | Kind::Constant(_) | Kind::Hole | Kind::Node(..) => {
                    let enter = self.leaf(term, depth, Instruction::Enter, Instruction::EnterConstant);
                    return self.program.code.push(enter);
                }
            };
            self.program.code.push(instruction);
        }
    }

    fn push<'t>(&mut self, term: &'t Term, depth: Level, tasks: &mut Vec<Task<'t>>) -> Instruction {
        if term.size() == 1 {
            return self.leaf(term, depth, Instruction::Push, Instruction::PushConstant);
        }
        let is_closed =
            term.listed_free().is_some_and(|names| names.iter().all(|name| !self.levels.contains_key(name)));
        let unknown = Head::new(Tag::Running, 0);
        if is_closed && term.is_lambda() {
            let constant = self.new_constant(unknown);
            tasks.push(Task::Closure { term, depth: Level::OUTERMOST, user: User::Constant(constant) });
            return Instruction::PushConstant(constant);
        }
        let user = User::Instruction(self.program.code.len());
        tasks.push(Task::Closure { term, depth: if is_closed { Level::OUTERMOST } else { depth }, user });
        Instruction::PushClosure(unknown)
    }

    fn leaf(
        &mut self,
        leaf: &Term,
        depth: Level,
        bound: fn(Index) -> Instruction,
        constant: fn(Address) -> Instruction,
    ) -> Instruction {
        let name = leaf.as_variable();
        if let Some(level) = name.and_then(|name| self.levels.get(&name)) {
            return bound(level.to_index(depth));
        }
        let definition =
            name.and_then(|name| self.visible.resolve(name).or_else(|| self.scope.resolve_recursive(name)));
        let in_library = || name.filter(|&name| self.scope.leaves_to_library(name)).map(Source::Library);
        constant(match definition.map(Source::Definition).or_else(in_library) {
            Some(source) => self.definition(source),
            None => self.free_variable(name),
        })
    }

    fn definition(&mut self, source: Source) -> Address {
        if let Some(&constant) = self.definitions.get(&source) {
            return constant;
        }
        let constant = self.new_constant(Head::new(Tag::Running, 0));
        self.definitions.insert(source, constant);
        self.waiting.push((source, constant));
        constant
    }

    fn free_variable(&mut self, name: Option<Name>) -> Address {
        if let Some(&constant) = self.free.get(&name) {
            return constant;
        }
        let constant = self.new_constant(Head::neutral(Level::under(&self.program.free)));
        self.program.free.push(name);
        self.free.insert(name, constant);
        constant
    }

    fn new_constant(&mut self, head: Head) -> Address {
        self.program.constants.push(Cell { head, tail: self.nil });
        self.nil + self.program.constants.len() as u32 - 1
    }
}

/// Recognises `(λx. f (x x)) (λx. f (x x))` and `(λx. x x) (λx. f (x x))`, and gives `x` and `f`.
/// Both reduce to `f` applied to themselves, so one cell that refers to itself serves every unrolling.
fn as_fixed_point(term: &Term) -> Option<(Name, &Term)> {
    fn parts(term: &Term) -> Option<(&Term, &Term)> {
        term.as_application().filter(|_| term.passing() == Passing::Plain)
    }
    let is_doubled = |term: &Term, name: Name| {
        parts(term).is_some_and(|(left, right)| left.is_variable(name) && right.is_variable(name))
    };
    let (first, second) = parts(term)?;
    let ((first_param, first_body), (param, body)) = (first.as_lambda()?, second.as_lambda()?);
    let (function, argument) = parts(body)?;
    let fits = is_doubled(argument, param)
        && !function.may_have_free(param)
        && (is_doubled(first_body, first_param) || first.alpha_eq(second));
    fits.then_some((param, function))
}

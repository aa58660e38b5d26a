//! From named terms to blocks of code.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Operand, Program, Trap, field};
use super::force::TRAP;
use super::recursion::{as_fixed_point, as_self_application, is_y};
use super::word::{Header, PAYLOAD_LIMIT, Tag};
use crate::calculus::{Budget, Halt, Scope};
use crate::term::{Facts, Kind, Name, NameMap, Passing, Term};

/// A term with too many free names to list captures all that is in scope, unless that is more than this.
const MOST_CAPTURED_BLINDLY: usize = 32;
/// Closures in closures may capture the same variables over and over. Past this, the stepper does better.
const MOST_CAPTURING_WORK: u64 = 200_000_000;

/// A term's program, and the constant that stands for the term.
pub fn compile(term: &Term, scope: &Scope, budget: &mut Budget) -> Result<(Program, Operand), Halt> {
    let mut compiler = Compiler::new(scope);
    compiler.compile(term, &[], budget).map(|main| (compiler.program, main))
}

pub struct Compiler<'a> {
    pub program: Program,
    scope: &'a Scope,
    /// The constant of each name that no lambda binds.
    globals: FxHashMap<Global, Operand>,
    /// The constants that are the combinator Y.
    combinators: FxHashSet<Operand>,
    /// How many arguments each constant takes.
    arities: FxHashMap<Operand, usize>,
    waiting: Vec<Job>,
    capturing_work: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Global {
    Definition(usize),
    Library(Name),
    /// A free variable, or a hole.
    Free(Option<Name>),
}

/// What a local name stands for.
#[derive(Clone, Copy)]
struct Binding {
    operand: Operand,
    /// Whether it is the name applied to itself that does: see [`as_fixed_point`].
    is_doubled: bool,
}

/// A term that is to become a block.
struct Job {
    term: Term,
    locals: Vec<(Name, Binding)>,
    captured: u32,
    /// The definition that it is part of, which decides the others that it can use.
    definition: Option<usize>,
    user: User,
}

/// The header that gets the block's position.
enum User {
    Code(usize),
    Constant(usize),
}

/// The block that is being written.
struct Block {
    locals: NameMap<Binding>,
    definition: Option<usize>,
    registers: i32,
    closures: u32,
    words: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        Self {
            program: Program::default(),
            scope,
            globals: FxHashMap::default(),
            combinators: FxHashSet::default(),
            arities: FxHashMap::default(),
            waiting: Vec::new(),
            capturing_work: 0,
        }
    }

    /// Compiles a term, and those definitions that it can reach. `given` has names for constants of earlier calls.
    pub fn compile(
        &mut self,
        term: &Term,
        given: &[(Name, Operand)],
        budget: &mut Budget,
    ) -> Result<Operand, Halt> {
        let locals =
            given.iter().map(|&(name, operand)| (name, Binding { operand, is_doubled: false })).collect();
        let main = self.constant(term.clone(), locals, None);
        while let Some(job) = self.waiting.pop() {
            let start = self.program.code.len();
            if job.term.has(Facts::CONSTANT) || self.capturing_work > MOST_CAPTURING_WORK {
                return Err(Halt::Impure);
            }
            self.write_block(job);
            budget.spend(1 + (self.program.code.len() - start) as u64 / 8)?;
            if self.program.code.len() >= PAYLOAD_LIMIT as usize / 2 {
                return Err(Halt::OutOfMemory);
            }
        }
        Ok(main)
    }

    pub fn add_constant(&mut self, header: Header) -> Operand {
        self.program.constants.push(header);
        Operand::constant(self.program.constants.len() - 1)
    }

    /// Its locals are all constants.
    fn constant(&mut self, term: Term, locals: Vec<(Name, Binding)>, definition: Option<usize>) -> Operand {
        let (user, operand) =
            (User::Constant(self.program.constants.len()), self.add_constant(Header::new(Tag::Running, 0)));
        self.arities
            .insert(operand, std::iter::successors(term.as_lambda(), |(_, body)| body.as_lambda()).count());
        self.combinators.extend(is_y(&term).then_some(operand));
        self.waiting.push(Job { term, locals, captured: 0, definition, user });
        operand
    }

    pub fn trap(&mut self, trap: Trap) -> Operand {
        if let Some(&(operand, _)) = self.program.traps.first().filter(|(_, first)| *first == trap) {
            return operand;
        }
        let operand = self.add_constant(Header::new(Tag::Variable, TRAP.0));
        self.program.traps.push((operand, trap));
        operand
    }

    fn write_block(&mut self, Job { mut term, locals, captured, definition, user }: Job) {
        let Program { code, constants, params, .. } = &mut self.program;
        let (start, first_param) = (code.len(), params.len());
        let header = Header::new(if term.is_lambda() { Tag::Function } else { Tag::Thunk }, start as u32);
        match user {
            User::Code(at) => code[at] = header.0,
            User::Constant(index) => constants[index] = header,
        }
        code.extend([0; field::COUNT]);
        let mut block = Block {
            locals: locals.into_iter().collect(),
            definition,
            registers: captured as i32,
            closures: 0,
            words: 0,
        };
        while let Some((param, body)) = term.as_lambda() {
            params.push(param);
            block.bind(param, Operand(block.registers));
            (block.registers, term) = (block.registers + 1, body.clone());
        }
        let arity = params.len() - first_param;
        let (head, arguments, steps) = self.spine(&term, &mut block);
        self.write_operands(&arguments);
        // A frame takes two words, and a partial call has its arguments on the heap and on the stack.
        let fuel = block.words + arguments.len() + 2 * arity + 4;
        let fields = [
            captured,
            arity as u32,
            steps + arity as u32,
            fuel as u32,
            block.closures,
            arguments.len() as u32,
            head.0 as u32,
            first_param as u32,
        ];
        self.program.code[start..start + field::COUNT].copy_from_slice(&fields);
        self.program.registers = self.program.registers.max(block.registers as usize);
        self.program.most_fuel = self.program.most_fuel.max(fuel);
    }

    fn write_operands(&mut self, operands: &[Operand]) {
        self.program.code.extend(operands.iter().map(|operand| operand.0 as u32));
    }

    /// The head of a term, its arguments with the last one first, and the β-steps on the way to that head.
    /// A redex there costs nothing when it runs, since its variable only names its argument's operand.
    fn spine(&mut self, mut term: &Term, block: &mut Block) -> (Operand, Vec<Operand>, u32) {
        let (mut arguments, mut steps) = (Vec::new(), 0);
        let head = loop {
            match term.kind() {
                _ if let Some(operand) = self.leaf(term, block) => break operand,
                _ if let Some(operand) = self.fixed_point(term, block) => {
                    steps += 1;
                    break operand;
                }
                Kind::Application(function, argument) if term.passing() == Passing::ByValue => {
                    let (name, value) = (Name::new("value").placeholder(), self.operand(argument, block));
                    block.bind(name, value);
                    arguments.extend([
                        self.closure(&Term::apply(function.clone(), Term::variable(name)), None, block),
                        value,
                    ]);
                    break self.trap(Trap::Force);
                }
                Kind::Application(function, argument) => {
                    arguments.push(self.operand(argument, block));
                    term = function;
                }
                Kind::Lambda(param, body) if let Some(argument) = arguments.pop() => {
                    block.bind(*param, argument);
                    (term, steps) = (body, steps + 1);
                }
                _ => break self.closure(term, None, block),
            }
        };
        (head, arguments, steps)
    }

    fn operand(&mut self, term: &Term, block: &mut Block) -> Operand {
        let known = self.leaf(term, block).or_else(|| self.fixed_point(term, block));
        known.or_else(|| self.partial_call(term, block)).unwrap_or_else(|| self.closure(term, None, block))
    }

    /// A known function with too few arguments, such as `cons x y`, is a value already, and needs no thunk.
    fn partial_call(&mut self, mut term: &Term, block: &mut Block) -> Option<Operand> {
        let mut fields = Vec::new();
        while let Some((function, argument)) =
            term.as_application().filter(|_| term.passing() == Passing::Plain)
        {
            fields.push(self.leaf(argument, block)?);
            term = function;
        }
        let (function, given) = (self.leaf(term, block)?, fields.len());
        self.arities.get(&function).filter(|&&arity| arity > given)?;
        fields.insert(0, function);
        Some(self.write_object(Header::new(Tag::Partial, given as u32), &fields, block))
    }

    fn write_object(&mut self, header: Header, fields: &[Operand], block: &mut Block) -> Operand {
        self.program.code.extend([header.0, fields.len() as u32]);
        self.write_operands(fields);
        (block.registers, block.closures, block.words) =
            (block.registers + 1, block.closures + 1, block.words + 1 + fields.len());
        Operand(block.registers - 1)
    }

    fn leaf(&mut self, term: &Term, block: &Block) -> Option<Operand> {
        if let Some(name) = as_self_application(term) {
            return block
                .locals
                .get(&name)
                .filter(|binding| binding.is_doubled)
                .map(|binding| binding.operand);
        }
        let name = Some(term.as_variable()).filter(|_| term.size() == 1)?;
        if let Some(binding) = name.and_then(|name| block.locals.get(&name)) {
            return Some(binding.operand);
        }
        let visible = |name: Name| {
            block
                .definition
                .map_or_else(|| self.scope.resolve(name), |own| self.scope.visible_in(own).resolve(name))
        };
        let definition = name.and_then(|name| visible(name).or_else(|| self.scope.resolve_recursive(name)));
        let in_library = || name.filter(|&name| self.scope.leaves_to_library(name)).map(Global::Library);
        Some(
            self.global(definition.map(Global::Definition).or_else(in_library).unwrap_or(Global::Free(name))),
        )
    }

    fn global(&mut self, global: Global) -> Operand {
        if let Some(&operand) = self.globals.get(&global) {
            return operand;
        }
        let operand = match global {
            Global::Definition(index) => {
                self.constant(self.scope.get(index).body.clone(), Vec::new(), Some(index))
            }
            Global::Library(name) => match self.scope.in_library(name) {
                Some(body) => self.constant(body, Vec::new(), None),
                None => self.trap(Trap::Undefined(name)),
            },
            Global::Free(name) => {
                self.program.free.push(name);
                self.add_constant(Header::new(Tag::Variable, self.program.free.len() as u32 - 1))
            }
        };
        *self.globals.entry(global).or_insert(operand)
    }

    /// One closure that refers to itself serves every unrolling of a fixed point.
    fn fixed_point(&mut self, term: &Term, block: &mut Block) -> Option<Operand> {
        if let Some((itself, body)) = as_fixed_point(term, &mut self.capturing_work) {
            return Some(self.closure(body, Some((itself, true)), block));
        }
        let (function, argument) = term.as_application().filter(|_| term.passing() == Passing::Plain)?;
        let (itself, body) = argument.as_lambda()?;
        let is_fixing =
            is_y(function) || self.leaf(function, block).is_some_and(|own| self.combinators.contains(&own));
        is_fixing.then(|| self.closure(body, Some((itself, false)), block))
    }

    /// A closure holds just the variables that its term uses, so it keeps nothing else alive.
    /// `itself` is the term's name for the closure, and whether that is doubled.
    fn closure(&mut self, term: &Term, itself: Option<(Name, bool)>, block: &mut Block) -> Operand {
        let names = match term.listed_free() {
            None if block.locals.len() <= MOST_CAPTURED_BLINDLY => block.locals.keys().copied().collect(),
            None => {
                self.capturing_work += u64::from(term.size());
                if self.capturing_work > MOST_CAPTURING_WORK { Vec::new() } else { term.free_names() }
            }
            Some(names) => names.to_vec(),
        };
        let (mut locals, mut captures) = (Vec::new(), Vec::new());
        for name in names.into_iter().filter(|&name| itself.is_none_or(|(own, _)| own != name)) {
            let Some(mut binding) = block.locals.get(&name).copied() else { continue };
            if binding.operand.as_constant().is_none() {
                captures.push(binding.operand);
                binding.operand = Operand(captures.len() as i32 - 1);
            }
            locals.push((name, binding));
        }
        // A constant thunk would hold on to its value for ever, so only functions become constants.
        if captures.is_empty() && term.is_lambda() {
            let operand = Operand::constant(self.program.constants.len());
            locals.extend(itself.map(|(name, is_doubled)| (name, Binding { operand, is_doubled })));
            return self.constant(term.clone(), locals, block.definition);
        }
        let own = Operand(block.registers);
        if let Some((name, is_doubled)) = itself {
            locals.push((name, Binding { operand: Operand(captures.len() as i32), is_doubled }));
            captures.push(own);
        }
        let (captured, user) = (captures.len() as u32, User::Code(self.program.code.len()));
        self.waiting.push(Job { term: term.clone(), locals, captured, definition: block.definition, user });
        // The job fills in the header.
        self.write_object(Header(0), &captures, block)
    }
}

impl Block {
    fn bind(&mut self, name: Name, operand: Operand) {
        self.locals.insert(name, Binding { operand, is_doubled: false });
    }
}

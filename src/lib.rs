mod calculus;
mod machine;
mod syntax;
mod term;
mod workspace;

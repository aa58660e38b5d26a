fn main() -> std::process::ExitCode {
    lamenv::main()
}

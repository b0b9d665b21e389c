fn main() -> std::process::ExitCode {
    ordlog::command::main()
}

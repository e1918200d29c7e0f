fn main() -> std::process::ExitCode {
    desloc::command_line()
}

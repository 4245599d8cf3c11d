//! The `unitfrac` command.

fn main() -> std::process::ExitCode {
    unitfrac::run_command_line()
}

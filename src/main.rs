//! The `unitfrac` binary. The command line lives in the library, under `src/cli/`, so that the
//! Python package can run it too.

fn main() -> std::process::ExitCode {
    unitfrac::run_command_line()
}

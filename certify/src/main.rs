//! The `certify` command.

fn main() -> std::process::ExitCode {
    a2dmm_certify::command(std::env::args_os()).into()
}

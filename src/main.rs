//! The `jitroute` command.

fn main() -> std::process::ExitCode {
    jitroute::cli::run()
}

//! Arguments in, exit code out.

fn main() -> std::process::ExitCode {
    image_namer::run(std::env::args_os()).exit_code.into()
}

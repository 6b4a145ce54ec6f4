//! The `modecert` command.

fn main() -> std::process::ExitCode {
    modecert::main()
}

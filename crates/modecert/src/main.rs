//! The `modecert` command.

#[cfg(target_os = "linux")]
mod startup;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    startup::use_all_cores();
    modecert::main()
}

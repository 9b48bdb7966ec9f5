fn main() -> std::process::ExitCode {
    metsgate::run()
}

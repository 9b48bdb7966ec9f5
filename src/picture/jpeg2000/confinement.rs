//! Keeps the decoder's process from files, the network and other programs, so that a file which takes it over gains nothing.

use std::fs::File;
use std::io;
use std::os::unix::net::UnixDatagram;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode, Stdio};
use std::sync::OnceLock;

use rustix::process::Signal;

/// Follows the decoder's own argument, and makes the process try what it must not be able to do.
pub const TRIAL_ARGUMENT: &str = "--try-to-escape";

/// What a trial process has shown.
#[derive(Clone, PartialEq)]
pub enum Confinement {
    Holds,
    /// With the cause.
    Refused(String),
}

/// Only computing, memory, threads and the pipes that are open already. Any other call fails as if the kernel lacked
/// it, which is also what makes the C library start threads by `clone`, whose flags a filter can read.
#[cfg(all(
    target_os = "linux",
    any(
        target_arch = "x86_64",
        target_arch = "aarch64",
        target_arch = "riscv64"
    )
))]
pub fn confine_this_process() -> Result<(), Box<dyn std::error::Error>> {
    use std::collections::BTreeMap;

    use seccompiler::{
        BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
        SeccompRule,
    };

    const ALLOWED: &[libc::c_long] = &[
        libc::SYS_read,
        libc::SYS_write,
        libc::SYS_writev,
        libc::SYS_close,
        libc::SYS_brk,
        libc::SYS_mmap,
        libc::SYS_mremap,
        libc::SYS_mprotect,
        libc::SYS_madvise,
        libc::SYS_munmap,
        libc::SYS_futex,
        libc::SYS_rseq,
        libc::SYS_set_robust_list,
        libc::SYS_sched_getaffinity,
        libc::SYS_sched_yield,
        libc::SYS_rt_sigaction,
        libc::SYS_rt_sigprocmask,
        libc::SYS_rt_sigreturn,
        libc::SYS_sigaltstack,
        libc::SYS_restart_syscall,
        libc::SYS_clock_gettime,
        libc::SYS_getrandom,
        libc::SYS_exit,
        libc::SYS_exit_group,
    ];
    let mut rules: BTreeMap<_, _> = ALLOWED.iter().map(|call| (*call, Vec::new())).collect();
    let thread = libc::CLONE_THREAD as u64;
    let starts_a_thread = SeccompCondition::new(
        0,
        SeccompCmpArgLen::Dword,
        SeccompCmpOp::MaskedEq(thread),
        thread,
    )?;
    rules.insert(
        libc::SYS_clone,
        vec![SeccompRule::new(vec![starts_a_thread])?],
    );
    let refusal = SeccompAction::Errno(libc::ENOSYS as u32);
    let filter = SeccompFilter::new(
        rules,
        refusal,
        SeccompAction::Allow,
        std::env::consts::ARCH.try_into()?,
    )?;
    Ok(seccompiler::apply_filter(&BpfProgram::try_from(filter)?)?)
}

#[cfg(not(all(
    target_os = "linux",
    any(
        target_arch = "x86_64",
        target_arch = "aarch64",
        target_arch = "riscv64"
    )
)))]
pub fn confine_this_process() -> Result<(), Box<dyn std::error::Error>> {
    Err("this system has no seccomp filters that the gateway can use".into())
}

/// All that the trial process does. It succeeds only if it is confined and every attempt fails.
pub fn try_to_escape() -> ExitCode {
    let Ok(program) = std::env::current_exe() else {
        return ExitCode::FAILURE;
    };
    if let Err(error) = confine_this_process() {
        println!("{error}");
    }
    let attempts = [
        ("open a file", File::open(&program).is_ok()),
        ("make a socket", UnixDatagram::unbound().is_ok()),
        (
            "start a program",
            Command::new(&program).arg("--version").status().is_ok(),
        ),
    ];
    for (attempt, has_worked) in attempts {
        println!("it {} {attempt}", if has_worked { "can" } else { "cannot" });
    }
    if attempts.iter().any(|(_, has_worked)| *has_worked) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}

/// Finds out once whether the decoder can be confined here. The error is that of starting the trial.
pub fn confinement() -> io::Result<&'static Confinement> {
    static KNOWN: OnceLock<Confinement> = OnceLock::new();
    if let Some(known) = KNOWN.get() {
        return Ok(known);
    }
    let trial = super::command::command()?
        .arg(TRIAL_ARGUMENT)
        .stdin(Stdio::null())
        .output()?;
    let found = if trial.status.success() {
        Confinement::Holds
    } else if trial.status.signal() == Some(Signal::SYS.as_raw()) {
        Confinement::Refused("the service's own filter forbids the system call seccomp".into())
    } else if let Some(cause) = String::from_utf8_lossy(&trial.stdout).lines().next() {
        Confinement::Refused(cause.into())
    } else {
        // That says nothing of the filter, so the next decode tries again.
        return Err(io::Error::other("its trial was stopped"));
    };
    Ok(KNOWN.get_or_init(|| found))
}

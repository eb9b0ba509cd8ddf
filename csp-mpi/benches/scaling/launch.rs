//! Starts Open MPI on this machine alone: shared memory between the ranks, and loopback to `mpirun`.

use std::ffi::OsStr;
use std::process::Command;

const SETTINGS: [(&str, &str); 8] = [
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    // Containers seldom let one process read another's memory.
    ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_if_base_do_not_resolve", "1"),
    ("OMPI_MCA_plm", "isolated"),
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
];

/// `program`, with those settings.
pub fn local(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.envs(SETTINGS);
    command
}

/// `mpirun` for so many ranks, however few the cores. The program and its arguments are still to be added.
pub fn mpirun(ranks: usize) -> Command {
    let mut command = local("mpirun");
    command.args(["--oversubscribe", "-n", &ranks.to_string()]);
    command
}

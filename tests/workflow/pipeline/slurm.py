"""A real one-node Slurm, in a network namespace of its own that has only the loopback device."""

import os
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.workflow.projects import wait_for

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun", "ip", "unshare", "nsenter")
SETTINGS = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=debug Nodes=localhost Default=YES MaxTime=INFINITE State=UP
"""


def why_no_slurm():
    if missing := [program for program in PROGRAMS if not shutil.which(program)]:
        return f"Slurm cannot be tested without {', '.join(missing)}"
    if os.geteuid() or subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        return "Slurm is tested only by root, in a network namespace of its own"
    return None


@contextmanager
def one_node_slurm():
    """Yields the words that put a command in Slurm's namespace, and the environment that it needs."""
    with ExitStack() as stack:
        # Short, for the sockets' names, and open to all, as munge demands.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        folder.chmod(0o755)
        environment = _prepared(folder)
        log = stack.enter_context((folder / "daemons.log").open("w"))

        def start(*command):
            process = subprocess.Popen(command, env=os.environ | environment, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.terminate)
            return process

        network = 'ip link set lo up && ip addr add 127.0.0.2/8 dev lo && touch "$0" && exec sleep infinity'
        holder = start("unshare", "--net", "sh", "-c", network, folder / "ready")
        wait_for((folder / "ready").exists, holder)
        inside = ["nsenter", "--target", str(holder.pid), "--net"]
        files = {"socket": "munge.sock", "key-file": "key", "pid-file": "munge.pid", "seed-file": "seed"}
        munge = start(
            *inside, "munged", "--foreground", "--force", *(f"--{k}={folder / v}" for k, v in files.items())
        )
        wait_for((folder / "munge.sock").exists, munge)
        start(*inside, "slurmctld", "-D")
        node = start(*inside, "slurmd", "-D", "-N", "localhost")

        def is_idle():
            state = subprocess.run(
                [*inside, "sinfo", "-ho", "%T"], env=os.environ | environment, capture_output=True
            )
            return state.stdout.strip() == b"idle"

        wait_for(is_idle, node, seconds=90)
        yield inside, environment


def _prepared(folder):
    (folder / "slurm.conf").write_text(SETTINGS.format(folder=folder))
    (folder / "key").write_bytes(os.urandom(128))
    (folder / "key").chmod(0o600)
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir()
    # The plugin drops SLURM_CONF before it calls srun.
    (folder / "bin/srun").write_text(
        f'#!/bin/sh\nSLURM_CONF={folder}/slurm.conf exec {shutil.which("srun")} "$@"\n'
    )
    (folder / "bin/srun").chmod(0o755)
    return {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": f"{folder / 'bin'}:{os.environ['PATH']}"}

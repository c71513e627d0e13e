"""A primary and a standby of the system's PostgreSQL on loopback, as in manual/admin-standby.md."""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import psycopg

from config.postgres_account import Account
from config.processes import is_alive, send
from tests.support.services import system_initdb
from tests.support.waiting import free_port, wait_for

HOST = "127.0.0.1"


class Cluster:
    def __init__(self, folder, password):
        self.folder, self.password, self.port = folder, password, free_port()

    def run(self, program, *arguments):
        subprocess.run(
            [system_initdb().with_name(program), *arguments],
            check=True,
            cwd=self.folder.parent,
            env=os.environ | {"PGPASSWORD": self.password},
            stdout=subprocess.DEVNULL,
            **Account.for_postgres().popen_options(),
        )

    def sql(self, query):
        login = {"user": "postgres", "password": self.password}
        with psycopg.connect(host=HOST, port=self.port, autocommit=True, **login) as db:
            cursor = db.execute(query)
            return cursor.fetchall() if cursor.description else []

    def start(self):
        address = f"-h {HOST} -p {self.port} -k {self.folder.parent}"
        self.run("pg_ctl", "start", "-D", self.folder, "-o", address, "-l", f"{self.folder}.log")

    def processes(self):
        every = psutil.process_iter(["cwd"])
        return [each for each in every if each.info["cwd"] == str(self.folder)]

    def kill(self):
        """Its shared memory is left for the postmaster to free, so the rest go first."""
        doomed = self.processes()
        postmasters = [each for each in doomed if each.parent() not in doomed]
        for process in postmasters:
            send(process, signal.SIGSTOP)
        for process in {*doomed} - {*postmasters}:
            send(process, signal.SIGKILL)
        for process in postmasters:
            send(process, signal.SIGQUIT)
            send(process, signal.SIGCONT)
        wait_for(lambda: not any(map(is_alive, doomed)), "PostgreSQL to end")

    def set_synchronous(self, names):
        self.sql(f"ALTER SYSTEM SET synchronous_standby_names = '{names}'")
        self.sql("SELECT pg_reload_conf()")


class Pair:
    def __init__(self, folder):
        self.password = secrets.token_hex(12)
        self.primary, self.standby = (Cluster(folder / name, self.password) for name in "ab")
        hosts = ",".join(f"{HOST}:{each.port}" for each in (self.primary, self.standby))
        login = f"peregon:{self.password}"
        self.url = f"postgresql://{login}@{hosts}/peregon?target_session_attrs=read-write"

    def create(self):
        primary, secret = self.primary, self.primary.folder.with_name("password")
        secret.write_text(self.password)
        secret.chmod(0o644)
        login = ["--username=postgres", f"--pwfile={secret}", "--auth=scram-sha-256"]
        primary.run("initdb", "-D", primary.folder, "--no-sync", "--locale=C.UTF-8", *login)
        primary.start()
        primary.sql(f"CREATE ROLE peregon LOGIN PASSWORD '{self.password}'")
        primary.sql("CREATE DATABASE peregon OWNER peregon")
        primary.sql(f"CREATE ROLE replicator LOGIN REPLICATION PASSWORD '{self.password}'")
        primary.sql("ALTER SYSTEM SET max_slot_wal_keep_size = '10GB'")
        primary.sql("SELECT pg_reload_conf()")

    def make_standby(self, *, synchronous):
        shutil.rmtree(self.standby.folder, ignore_errors=True)
        source = f"host={HOST} port={self.primary.port} user=replicator application_name=standby"
        self.standby.run(
            "pg_basebackup",
            *(f"--dbname={source}", f"--pgdata={self.standby.folder}", "--write-recovery-conf"),
            *("--create-slot", "--slot=standby", "--checkpoint=fast"),
        )
        self.standby.start()
        if synchronous:
            self.primary.set_synchronous("standby")
        self.wait_until_streaming("sync" if synchronous else "async")

    def wait_until_streaming(self, how):
        query = "SELECT state, sync_state FROM pg_stat_replication"
        wait_for(lambda: self.primary.sql(query) == [("streaming", how)], "the standby")

    def fall_behind(self):
        """From now on the standby gets nothing, as over a link that has stalled."""
        [(lsn,)] = self.primary.sql("SELECT pg_current_wal_flush_lsn()")
        caught_up = f"SELECT pid FROM pg_stat_replication WHERE flush_lsn >= '{lsn}'"
        [(sender,)] = wait_for(lambda: self.primary.sql(caught_up), "the standby")
        os.kill(sender, signal.SIGSTOP)

    def promote(self):
        self.standby.set_synchronous("")
        assert self.standby.sql("SELECT pg_promote()") == [(True,)]
        self.primary, self.standby = self.standby, self.primary


@contextmanager
def pair_of_databases():
    with tempfile.TemporaryDirectory(prefix="peregon-standby-") as name:
        Account.for_postgres().make_private(Path(name))
        pair = Pair(Path(name).resolve())
        try:
            pair.create()
            yield pair
        finally:
            pair.standby.kill()
            pair.primary.kill()

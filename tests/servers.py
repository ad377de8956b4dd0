"""PostgreSQL, Redis and S3 of a test's own, on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import httpx
import psycopg
import pytest

from tests.service.harness import free_port, paused, require, wait_for


class Server:
    def __init__(self, command, port, **options):
        self.command, self.port, self.options = list(map(str, command)), port, options

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command, **quiet, **self.options)
        wait_for(self.answers)

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def answers(self):
        assert self.process.poll() is None, f"{self.command[0]} has exited."
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def frozen(self):
        """It accepts connections, and never answers."""
        return paused(self.process.pid)

    @contextmanager
    def stopped(self):
        self.stop()
        try:
            yield
        finally:
            self.start()


class Redis(Server):
    def __init__(self, folder):
        require("redis-server")
        port = free_port()
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, port, cwd=folder)
        self.url = f"redis://127.0.0.1:{port}"


class Postgres(Server):
    def __init__(self, within=None):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        if not (initdb := debian[-1] if debian else shutil.which("initdb")):
            pytest.skip("PostgreSQL is not installed.")
        # It refuses to run as root, and no other user can enter pytest's folders.
        self.folder, port = tempfile.mkdtemp(prefix="najimi-postgres-", dir=within), free_port()
        options = {"cwd": self.folder, "user": "postgres" if os.geteuid() == 0 else None}
        if options["user"]:
            shutil.chown(self.folder, options["user"])
        flags = "-D data -U najimi -A trust -E UTF8 --no-locale --no-sync"
        subprocess.run([initdb, *flags.split()], check=True, stdout=subprocess.DEVNULL, **options)
        flags = f"-D data -F -h 127.0.0.1 -p {port} -c unix_socket_directories="
        super().__init__([Path(initdb).with_name("postgres"), *flags.split()], port, **options)

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def stop(self):
        self.process.send_signal(signal.SIGQUIT)  # As in a crash: it will have to recover.
        self.process.wait()

    def answers(self):
        try:
            return super().answers() and self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            return connection.execute(statement).statusmessage

    def url(self, database):
        return f"postgresql://najimi@127.0.0.1:{self.port}/{database}"

    def new_database(self, options=""):
        name = f"test_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name} {options}")
        return self.url(name)


class PgBouncer(Server):
    """In transaction mode, with fewer connections to PostgreSQL than its clients have."""

    def __init__(self, postgres):
        if not (program := shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")):
            pytest.skip("pgbouncer is not installed.")
        port, self._behind = free_port(), postgres.port
        settings = Path(postgres.folder, f"pgbouncer-{port}.ini")
        settings.write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port} user=najimi\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        super().__init__([program, settings], port, **postgres.options)

    def in_front_of(self, url):
        return url.replace(f":{self._behind}/", f":{self.port}/")


class S3(Server):
    def __init__(self):
        port = free_port()
        super().__init__([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port], port)
        self.endpoint = f"http://127.0.0.1:{port}"
        # With these, no client looks for real credentials or asks any other host.
        self.environment = {
            "AWS_ENDPOINT_URL": self.endpoint,
            "AWS_ENDPOINT_URL_S3": self.endpoint,
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
        }

    def new_bucket(self):
        name = f"test-{uuid.uuid4().hex}"
        httpx.put(f"{self.endpoint}/{name}", trust_env=False, timeout=60).raise_for_status()
        return f"s3://{name}/najimi"

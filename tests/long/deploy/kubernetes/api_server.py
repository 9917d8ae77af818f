"""A real Kubernetes API server and its etcd, on loopback. No controller runs, so no pod is made."""

import json
import secrets
import shlex
from contextlib import contextmanager

import yaml

from tests.support.programs import Program, free_port, need_program
from tests.support.waiting import until
from tests.system.deploy.shipped import by_kind_and_name, output_of, run

_KINDS = "deployments,statefulsets,services,configmaps,secrets"


class Namespace:
    """A new one. Helm and kubectl are given the test's own kubeconfig, and keep their caches beside it."""

    def __init__(self, kubeconfig):
        self.name = f"test-{secrets.token_hex(4)}"
        self._variables = {"KUBECONFIG": kubeconfig, "HOME": kubeconfig.parent}
        self._flags = [f"--kubeconfig={kubeconfig}", f"--namespace={self.name}"]
        self.kubectl("create", "namespace", self.name)
        self.kubectl("label", "namespace", self.name, "pod-security.kubernetes.io/warn=restricted")

    def kubectl(self, *arguments):
        return output_of("kubectl", *self._flags, *arguments, **self._variables)

    def helm(self, *arguments):
        return output_of("helm", *self._flags, *arguments, **self._variables)

    def shell(self, commands):
        """Those of the manual, whose namespace is "rfifo"."""
        # Each function gives its program this namespace and the test's kubeconfig.
        functions = [
            f'{name}() {{ {shlex.join([need_program(name), *self._flags])} "$@"; }}'
            for name in ("helm", "kubectl")
        ]
        output_of("sh", "-euc", "\n".join([*functions, commands.replace(" -n rfifo", "")]), **self._variables)

    def objects(self):
        return by_kind_and_name(json.loads(self.kubectl("get", _KINDS, "--output=json"))["items"])


@contextmanager
def api_server(folder):
    """Yields the path of its kubeconfig."""
    store, peer, port, token = (
        f"http://127.0.0.1:{free_port()}",
        f"http://127.0.0.1:{free_port()}",
        free_port(),
        secrets.token_hex(),
    )
    (folder / "tokens.csv").write_text(f"{token},tests,tests,system:masters\n")
    output_of("openssl", "genrsa", "-out", folder / "accounts.key", "2048")
    etcd = [
        need_program("etcd"),
        f"--listen-client-urls={store}",
        f"--advertise-client-urls={store}",
        f"--listen-peer-urls={peer}",
        f"--initial-advertise-peer-urls={peer}",
        f"--initial-cluster=default={peer}",
    ]
    server = [
        need_program("kube-apiserver"),
        f"--etcd-servers={store}",
        "--bind-address=127.0.0.1",
        "--advertise-address=127.0.0.1",
        # The default one refuses a loopback address.
        "--endpoint-reconciler-type=none",
        f"--secure-port={port}",
        f"--cert-dir={folder}",
        "--token-auth-file=tokens.csv",
        "--service-account-issuer=tests",
        "--service-account-key-file=accounts.key",
        "--service-account-signing-key-file=accounts.key",
        "--service-cluster-ip-range=10.96.0.0/16",
    ]
    cluster = {"server": f"https://127.0.0.1:{port}", "certificate-authority": str(folder / "apiserver.crt")}
    kubeconfig = folder / "kubeconfig"
    settings = {
        "current-context": "tests",
        "contexts": [{"name": "tests", "context": {"cluster": "tests", "user": "tests"}}],
        "clusters": [{"name": "tests", "cluster": cluster}],
        "users": [{"name": "tests", "user": {"token": token}}],
    }
    kubeconfig.write_text(yaml.safe_dump(settings))
    kubeconfig.chmod(0o600)

    def is_ready():
        assert running.running, running.log
        return run("kubectl", f"--kubeconfig={kubeconfig}", "get", "--raw=/readyz", HOME=folder)[0] == 0

    with Program(etcd, folder / "etcd.log"), Program(server, folder / "server.log") as running:
        until(is_ready, 120, every=1)
        yield kubeconfig
        running.kill()

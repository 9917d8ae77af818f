"""Stands in for a cluster's machines: runs the commands of Kubernetes' objects as processes on loopback.

Each start of a pod gets a new address, and its volume is a folder that outlives it.
"""

import base64
import ipaddress
import os
import random
import re
from contextlib import suppress
from functools import partial
from pathlib import Path

import redis

from tests.long.deploy.kubernetes.forwarder import Forwarder
from tests.support.programs import Program, free_port
from tests.support.service import Service, bearer
from tests.support.waiting import until
from tests.system.deploy.shipped import output_of, pod_of, shipped_redis

NODES = [f"rfifo-redis-{number}" for number in range(3)]
SENTINELS = [f"rfifo-sentinel-{number}" for number in range(3)]
_POD_NAME_LABEL = "statefulset.kubernetes.io/pod-name"


def _new_addresses():
    return map(str, ipaddress.ip_network(f"127.{random.SystemRandom().randrange(1, 255)}.0.0/16").hosts())


class Pods:
    def __init__(self, folder):
        self.running = {}
        self._folder = folder
        self._objects = {}
        self._free_addresses = _new_addresses()
        self._ports = {"6379": str(free_port()), "26379": str(free_port())}
        self._pod_addresses = {}
        self._forwarders = {}
        self._replicas = []
        self._dns_is_dead = False
        output_of(
            "cc", "-shared", "-fPIC", "-o", folder / "resolver.so", Path(__file__).with_name("resolver.c")
        )
        self._machine = {
            "LD_PRELOAD": folder / "resolver.so",
            "TEST_HOSTS": folder / "hosts",
            "PATH": f"{shipped_redis()}{os.pathsep}{os.environ['PATH']}",
        }

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for replica in self._replicas:
            replica.http.close()
        for program in [*self._replicas, *self.running.values()]:
            program.kill()
        self.adopt({})

    def adopt(self, objects):
        """Services change at once, and a pod only when it next starts."""
        self._objects = objects
        services = {
            name: each["spec"]
            for (kind, name), each in objects.items()
            if kind == "Service" and _POD_NAME_LABEL in each["spec"]["selector"]
        }
        for gone in self._forwarders.keys() - services.keys():
            self._forwarders.pop(gone).stop()
        for name in services.keys() - self._forwarders.keys():
            port = int(self._ports[str(services[name]["ports"][0]["port"])])
            find_pod = partial(self._pod_addresses.get, services[name]["selector"][_POD_NAME_LABEL])
            self._forwarders[name] = Forwarder(next(self._free_addresses), port, find_pod)
        self._publish_names()

    def start(self, *names):
        for name in names:
            pod = pod_of(self._objects["StatefulSet", name.rpartition("-")[0]])
            self._pod_addresses[name] = next(self._free_addresses)
            self._publish_names()
            variables = self._variables(pod, name)
            command = [
                self._local(_expanded(word, variables), pod, name) for word in pod["containers"][0]["args"]
            ]
            command += ["--bind", self._pod_addresses[name], "--port", self._port_of(name)]
            variables = {"NODE_PORT": "6379", "SENTINEL_PORT": "26379"} | variables
            local = {key: self._local(value, pod, name) for key, value in variables.items()}
            self.running[name] = Program(command, self._folder / name / "log", **local, **self._machine)
            self.running[name].start()

    def stop(self, *names, how=Program.stop):
        for name in names:
            how(self.running.pop(name))
            del self._pod_addresses[name]
        self._publish_names()

    def kill(self, *names):
        self.stop(*names, how=Program.kill)

    def kill_dns(self):
        self._dns_is_dead = True
        self._publish_names()

    def revive_dns(self):
        self._dns_is_dead = False
        self._publish_names()

    def start_replica(self):
        """A pod of the service. Its `http` calls as an operator."""
        pod = pod_of(self._objects["Deployment", "rfifo"])
        variables = {
            key: self._local(value, pod, "rfifo") for key, value in self._variables(pod, "rfifo").items()
        }
        words = [f"{key}={value}" for key, value in (variables | self._machine).items()]
        replica = Service(self._folder)
        replica.command[:0] = ["env", *words]
        replica.http.headers.update(bearer("operator", "tests", secret=variables["RFIFO_AUTH_SECRET"]))
        self._replicas.append(replica)
        replica.start()
        return replica

    def ask(self, name, *command):
        """None if it does not answer."""
        password = self._secret("rfifo")["REDIS_PASSWORD"]
        place = {"host": self._pod_addresses[name], "port": int(self._port_of(name)), "password": password}
        with (
            suppress(redis.RedisError),
            redis.Redis(**place, protocol=2, retry=None, decode_responses=True) as client,
        ):
            return client.execute_command(*command)

    def primary(self):
        """The node that all the others that run are in step with, if there is one."""
        roles = {name: self.ask(name, "ROLE") or [] for name in NODES if name in self.running}
        leaders = [name for name, role in roles.items() if role[::3] != ["slave", "connected"]]
        return leaders[0] if len(leaders) == 1 and roles[leaders[0]][:1] == ["master"] else None

    def await_group(self):
        """Until the Sentinels know each other and both Redis replicas, and could fail over."""
        for name in SENTINELS:
            until(partial(self.ask, name, "SENTINEL", "DEBUG", "info-period", 500, "publish-period", 250), 60)
        until(lambda: self.primary() and all(map(self._knows_the_group, SENTINELS)), 60, every=0.2)

    def _knows_the_group(self, sentinel):
        lists = [self.ask(sentinel, "SENTINEL", kind, "main") or [] for kind in ("REPLICAS", "SENTINELS")]
        known = [dict(zip(each[::2], each[1::2], strict=True)) for found in lists for each in found]
        flags = [
            each["flags"].replace(",master_down", "")
            for each in known
            if each.get("master-link-status") != "err"
        ]
        return flags == ["slave", "slave", "sentinel", "sentinel"]

    def _port_of(self, name):
        return self._ports["26379" if name in SENTINELS else "6379"]

    def _publish_names(self):
        names = {name: forwarder.server_address[0] for name, forwarder in self._forwarders.items()}
        names |= {f"{pod}.{pod.rpartition('-')[0]}": address for pod, address in self._pod_addresses.items()}
        lines = [] if self._dns_is_dead else [f"{name} {address}\n" for name, address in names.items()]
        (self._folder / "hosts.new").write_text("".join(lines))
        (self._folder / "hosts.new").replace(self._folder / "hosts")

    def _secret(self, name):
        return {
            key: base64.b64decode(value).decode()
            for key, value in self._objects["Secret", name]["data"].items()
        }

    def _variables(self, pod, name):
        [container] = pod["containers"]
        variables = {}
        if pod.get("enableServiceLinks", True):
            for service, forwarder in self._forwarders.items():
                variables[f"{service.upper().replace('-', '_')}_SERVICE_HOST"] = forwarder.server_address[0]
        for source in container.get("envFrom", []):
            variables |= self._secret(source["secretRef"]["name"])
        for each in container["env"]:
            if secret := each.get("valueFrom", {}).get("secretKeyRef"):
                variables[each["name"]] = self._secret(secret["name"])[secret["key"]]
            else:
                # The only field that is ever asked for is the pod's name.
                variables[each["name"]] = _expanded(each.get("value", name), variables)
        return variables

    def _local(self, text, pod, name):
        """With this machine's ports, and with folders in place of the mounted ConfigMaps."""
        text = re.sub(r"\b2?6379\b", lambda port: self._ports[port[0]], text)
        maps = {
            each["name"]: each["configMap"]["name"] for each in pod.get("volumes", []) if "configMap" in each
        }
        for mount in pod["containers"][0]["volumeMounts"]:
            if mount["name"] in maps and text.startswith(mount["mountPath"]):
                folder = self._folder / "mounts" / name
                folder.mkdir(parents=True, exist_ok=True)
                for file, content in self._objects["ConfigMap", maps[mount["name"]]]["data"].items():
                    (folder / file).write_text(content)
                return text.replace(mount["mountPath"], str(folder))
        return text


def _expanded(text, variables):
    """As Kubernetes does it: $$ is $, and $(NAME) stays as it is if there is no such variable."""
    return re.sub(
        r"\$\$|\$\((\w+)\)", lambda found: variables.get(found[1], found[0]) if found[1] else "$", text
    )

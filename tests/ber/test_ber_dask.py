"""Clusters that cannot do the work say so."""

import sys

import pytest
from distributed import Client, LocalCluster

from ionosim import IonosimError
from ionosim.ber import dask_cluster, reference_modem, sweep


def test_no_worker_another_version_and_no_package_each_have_their_message(monkeypatch):
    def run(**options):
        modem = reference_modem("dbpsk", 1e3)
        return sweep(modem, {"ebn0": [5]}, bits=1e4, scheduler=cluster.scheduler_address, **options)

    def be_older():
        __import__("ionosim").__version__ = "0.0.9"

    def lack_it():
        __import__("sys").modules["ionosim"] = None

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        client.run(be_older)
        with pytest.raises(IonosimError, match=r"has gr-ionosim 0\.0\.9"):
            run()
        client.run(lack_it)
        with pytest.raises(IonosimError, match="lacks gr-ionosim"):
            run()
        cluster.scale(0)
        monkeypatch.setattr(dask_cluster, "PATIENCE", 2)
        while client.nthreads():
            pass
        with pytest.raises(IonosimError, match="no worker for 2 s"):
            run()


def test_a_scheduler_can_unpack_a_task_without_the_package(monkeypatch):
    import cloudpickle

    packed = cloudpickle.dumps(dask_cluster._task(b"", "any"))
    for name in [name for name in sys.modules if name.partition(".")[0] == "ionosim"]:
        monkeypatch.setitem(sys.modules, name, None)
    assert "lacks gr-ionosim" in cloudpickle.loads(packed)()[0]

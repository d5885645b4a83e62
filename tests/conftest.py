import pytest
from hypothesis import HealthCheck, settings

from ionosim.cli import main
from running import Running

pytest_plugins = ["tiers"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def command(capsys):
    """Runs `ionosim`, and returns its status, standard output and standard error."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def refused(command):
    """Runs a command that must fail by the rules, and returns its one line."""

    def run(*arguments):
        status, output, error = command(*arguments)
        assert (status, output, error.count("\n")) == (2, "", 1), error
        return error

    return run


@pytest.fixture
def running():
    """Starts a command that runs until it is stopped, and ends it with the test."""
    started = []

    def start(*arguments, **options):
        started.append(Running(*arguments, **options))
        return started[-1]

    yield start
    for each in started:
        each.process.kill()


@pytest.fixture
def live(running):
    return lambda arguments, **options: running(f"live {arguments}", **options).started()

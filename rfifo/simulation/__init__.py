"""Runs the service's own scripts and planner in simulated time, against simulated drivers."""

from rfifo.simulation.contenders import CONTENDERS, Contender
from rfifo.simulation.results.result import Result
from rfifo.simulation.run import Progress, simulate
from rfifo.simulation.scenario import DriverModel, Scenario

__all__ = ["CONTENDERS", "Contender", "DriverModel", "Progress", "Result", "Scenario", "simulate"]

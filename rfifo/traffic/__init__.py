"""The trips and drivers that the simulator, the load tester and the demo share."""

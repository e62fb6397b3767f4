"""Serial instruments without a screen: profiles, ports, protocols, rigs and the simulator."""

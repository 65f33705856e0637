"""Market control: the phase runner, interventions, corporate actions, clearing and surveillance."""

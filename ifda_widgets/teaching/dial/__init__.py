"""The direction dial, which shows the Fisher ratio at each angle in a plane."""

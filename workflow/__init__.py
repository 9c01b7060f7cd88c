"""The study file, the models, the run store and the stages that join them."""

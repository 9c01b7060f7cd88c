"""Every comparison of the solver with theory that is quick enough for a test."""

from tests.solver.theory import elasticity, heat, life

THEORY = (
    elasticity.patch_checks,
    elasticity.rotating_disc_checks,
    elasticity.heated_disc_checks,
    elasticity.free_expansion_checks,
    elasticity.bar_checks,
    elasticity.elastic_rate_checks,
    elasticity.wheel_checks,
    heat.slab_checks,
    heat.nafems_checks,
    heat.pipe_checks,
    heat.heat_rate_checks,
    heat.tabled_checks,
    life.strain_life_checks,
    life.mission_life_checks,
)

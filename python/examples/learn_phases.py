# SPDX-License-Identifier: GPL-2.0-only
"""Train Stable-Baselines3's PPO to set the phases for one drop, and plot it beside `fast`.

Usage: learn_phases.py [IMAGE]. It needs the extras rl and plot, and stable-baselines3.
"""

import sys
from pathlib import Path

import gymnasium
import numpy as np
from stable_baselines3 import PPO
from stable_baselines3.common.monitor import Monitor

import irsfd.envs
from irsfd import plotting

STEPS = 30_000
WINDOW = 500

channel = irsfd.draw(1, tx_antennas=1, rx_antennas=1, dl_users=1, ul_users=1, elements=32)
env = gymnasium.make("irsfd/Phases-v0", channels=[channel], steps=1)
env.reset(seed=1)
env.action_space.seed(1)
random_wsr = float(np.mean([float(env.step(env.action_space.sample())[1]) for _ in range(WINDOW)]))
fast_wsr = irsfd.solve(channel).wsr

monitor = Monitor(env)
agent = PPO(
    "MlpPolicy",
    monitor,
    n_steps=250,
    batch_size=250,
    learning_rate=1e-3,
    seed=1,
    device="cpu",
    policy_kwargs={"log_std_init": -1},
)
agent.learn(STEPS)
rewards = np.reshape(monitor.get_episode_rewards()[:STEPS], (-1, WINDOW)).mean(axis=1)
learnt_wsr = env.step(agent.predict(env.reset()[0], deterministic=True)[0])[1]
print(f"random {random_wsr:.2f}, PPO {learnt_wsr:.2f}, fast {fast_wsr:.2f} bit/s/Hz")

figure, (axes,) = plotting.new_figure(panel_inches=(5.6, 3))
axes.plot(WINDOW * np.arange(1, len(rewards) + 1), rewards, label="PPO, while it explores")
axes.axhline(fast_wsr, color="black", label="fast")
axes.axhline(random_wsr, color="grey", linestyle="--", label="random phases")
axes.set(xlabel="Steps", ylabel="WSR (bit/s/Hz)")
plotting.add_legend(figure)
plotting.save(figure, Path(sys.argv[1] if sys.argv[1:] else "learning.png"))

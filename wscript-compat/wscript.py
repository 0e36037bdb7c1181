# SPDX-License-Identifier: GPL-2.0-only
"""Builds the module under waf (ns-3.35). To use it, run in the module's top folder:

    ln -s wscript-compat/wscript.py wscript

It finds the files by the same rules as utils/cmake/sources.cmake.
"""

from typing import Any

from waflib import Context, Logs, TaskGen

MODULE = "irs-fd"
DEPENDENCIES = [
    "core",
    "network",
    "mobility",
    "propagation",
    "internet",
    "traffic-control",
    "applications",
    "internet-apps",
    "flow-monitor",
    "point-to-point",
    "csma",
    "bridge",
    "buildings",
    "config-store",
    "spectrum",
]
OPTIONAL_MODULES = {"irs-fd-wifi": ["wifi"], "irs-fd-lte": ["lte"], "irs-fd-lte-peer": ["lte"]}
WIDE_VECTOR_FLAGS = {
    "-avx2.cc": ["-mavx2", "-mfma"],
    "-avx512.cc": ["-mavx512f", "-mavx512dq", "-mfma"],
}


def configure(conf: Any) -> None:
    missing = []
    # A global define would make waf compile all of ns-3 again.
    eigen = conf.check_cfg(
        package="eigen3",
        args="--cflags",
        uselib_store="EIGEN",
        global_define=False,
        mandatory=False,
    )
    if eigen is None:
        missing.append("Eigen 3 (libeigen3-dev, found with pkg-config)")
    if not conf.check_cxx(header_name="boost/version.hpp", global_define=False, mandatory=False):
        missing.append("the Boost headers (libboost-dev)")
    reason = "install " + " and ".join(missing)
    conf.report_optional_feature(MODULE, MODULE, not missing, reason)
    if missing:
        Logs.warn(f"Skipping {MODULE}: {reason}, then configure again")
        conf.env.append_value("MODULES_NOT_BUILT", MODULE)
        return

    conf.env.CXXFLAGS_IRS_FD = [f"-isystem{folder}" for folder in conf.env.INCLUDES_EIGEN]
    # GCC 12 wrongly reports a use after free wherever it inlines Eigen's resize().
    if conf.env.CXX_NAME == "gcc" and int(conf.env.CC_VERSION[0]) >= 12:
        conf.env.append_value("CXXFLAGS_IRS_FD", "-Wno-use-after-free")


def build(bld: Any) -> None:
    module = bld.create_ns3_module(MODULE, DEPENDENCIES)
    # The linker keeps the first copy of an inline function, which must be one that any CPU can run.
    module.source = sorted(
        bld.path.ant_glob(["model/**/*.cc", "helper/**/*.cc"]),
        key=lambda node: [node.name.endswith(suffix) for suffix in reversed(WIDE_VECTOR_FLAGS)],
    )
    module.use.append("IRS_FD")
    module.features = [*module.to_list(module.features), "irs_fd_library"]
    if bld.env.DEST_BINFMT == "elf":
        module.linkflags = ["-Wl,-Bsymbolic-functions"]

    public = bld.path.ant_glob(
        ["model/**/*.h", "helper/**/*.h"], excl=["**/internal/**", "**/detail/**"]
    )
    bld(features="ns3header", module=MODULE, source=[node.path_from(bld.path) for node in public])

    if f"ns3-{MODULE}" in bld.env.NS3_ENABLED_CONTRIBUTED_MODULES:
        build_programs_and_tests(bld)


def build_programs_and_tests(bld: Any) -> None:
    common = bld.stlib(
        target="irs-fd-common",
        source=bld.path.ant_glob("utils/tools/common/**/*.cc"),
        includes=[bld.root.find_dir(Context.out_dir)],
        cxxflags=["-fPIC"],
        use=["IRS_FD"],
        install_path=None,
    )

    tests = bld.create_ns3_module_test_library(MODULE)
    tests.source = bld.path.ant_glob("test/*/*.cc", excl=["test/runner"])
    tests.use.append(common.name)

    for source in bld.path.ant_glob(["examples/*.cc", "utils/tools/*.cc"]):
        name = source.name[: -len(".cc")]
        # waf leaves out a program whose modules are not enabled.
        modules = [MODULE, *DEPENDENCIES, *OPTIONAL_MODULES.get(name, [])]
        program = bld.create_ns3_program(name, modules)
        program.path = source.parent
        program.source = [source]
        program.use.append(common.name)


def set_source_flags(module: Any) -> None:
    """Optimize in every profile but debug, and give each vector kernel its instruction set."""
    for task in module.compiled_tasks:
        source = task.inputs[0].path_from(module.path)
        flags = []
        if module.env.BUILD_PROFILE != "debug":
            fast = source.startswith(("model/optimizer/internal/fast/", "model/common/internal/"))
            flags += ["-DEIGEN_NO_DEBUG", *(["-O3", "-fno-math-errno"] if fast else ["-O2"])]
        for suffix, wide_flags in WIDE_VECTOR_FLAGS.items():
            if source.endswith(suffix) and module.env.DEST_CPU == "x86_64":
                flags += wide_flags
        task.env = task.env.derive()
        task.env.append_value("CXXFLAGS", flags)


TaskGen.feature("irs_fd_library")(set_source_flags)
TaskGen.after_method("process_source", "propagate_uselib_vars")(set_source_flags)

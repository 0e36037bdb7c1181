// SPDX-License-Identifier: GPL-2.0-only

#include "../../utils/tools/common/irs-fd-scenario.h"
#include "../fixtures/irs-fd-channel-rig.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-csi-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"

#include <array>

namespace ns3::irsfd::test::flags_suite
{
namespace
{

using tools::Settings;

struct Program
{
    explicit Program(const std::vector<std::string>& arguments)
    {
        flags.Add("on", "", &on);
        flags.Add("count", "", &count);
        flags.Add("gain", "", &gain);
        flags.Add("limit", "", &limit);
        flags.Add("path", "", &path);
        flags.Add("list", "", &list);
        flags.Add("mode", "", &mode, {"full", "half"});
        flags.Parse(arguments);
    }

    tools::Flags flags{__FILE__};
    bool on{false};
    uint32_t count{64};
    double gain{0};
    std::optional<double> limit{3};
    std::string path;
    std::vector<double> list{9};
    std::string mode{"full"};
};

void
ValuesAreRead()
{
    const Program given({"--on",
                         "--count=64.0",
                         "--gain=-1e-05",
                         "--limit=off",
                         "--path=a b=c",
                         "--list=1, 2.5",
                         "--mode=half"});
    IRS_FD_EXPECT(given.on && given.count == 64 && given.gain == -1e-5 && !given.limit);
    IRS_FD_EXPECT(given.path == "a b=c" && given.mode == "half");
    IRS_FD_EXPECT(given.list == std::vector<double>{1, 2.5});
    IRS_FD_EXPECT(!given.flags.WasChanged("count"));
    IRS_FD_EXPECT(given.flags.WasChanged("gain"));

    const Program other({"--on=False", "--list=", "--path=", "--count=1e3"});
    IRS_FD_EXPECT(!other.on && other.list.empty() && other.count == 1000 && other.limit == 3);
    IRS_FD_EXPECT(!other.flags.WasChanged("gain"));
    IRS_FD_EXPECT(Program({"--mode=HaLf"}).mode == "half");
}

void
BadValuesNameTheirFlag()
{
    for (const char* argument : {"--count=-1",
                                 "--count=1.5",
                                 "--count=3x",
                                 "--count=5e9",
                                 "--count=",
                                 "--count=0x10",
                                 "--gain=nan",
                                 "--gain=inf",
                                 "--gain=1e999",
                                 "--gain=3dB",
                                 "--gain=1,5",
                                 "--path",
                                 "--on=maybe",
                                 "--on=2",
                                 "--limit=none",
                                 "--list=1,,2",
                                 "--list=1,",
                                 "--mode=ful",
                                 "--nothing=1",
                                 "word",
                                 "-",
                                 "--RngRun=-1",
                                 "--RngRun=1.5",
                                 "--RngSeed=0",
                                 "--RngRun=99999999999999999999",
                                 "--ns3::Nothing::Value=1"})
    {
        const Context context(argument);
        IRS_FD_EXPECT_ERROR(Program({argument}), argument);
    }
    IRS_FD_EXPECT_ERROR(Program({"--COUNT=1"}), "spelled --count");
    IRS_FD_EXPECT_ERROR(Program({"--mode=x"}), "full, half");
}

void
Ns3SettingsPassThrough()
{
    const uint64_t run = RngSeedManager::GetRun();
    const Program program({"--RngRun=7.0", "--ns3::ConstantRandomVariable::Constant=2.5"});
    IRS_FD_EXPECT(RngSeedManager::GetRun() == 7);
    IRS_FD_EXPECT(CreateObject<ConstantRandomVariable>()->GetValue() == 2.5);
    RngSeedManager::SetRun(run);
}

void
Parse(Settings& settings, const std::vector<std::string>& arguments)
{
    tools::Flags flags(__FILE__);
    settings.AddFlags(flags, {Settings::CELL, Settings::DISCS, Settings::SOLVER, Settings::RADIO});
    flags.Parse(arguments);
    settings.ApplyDefaults();
}

/// @return everything that the channel-side attributes affect
Problem
Observe()
{
    const auto csi = CreateObject<IrsFdCsiModel>();
    csi->AssignStreams(3);
    return csi->Estimate(MakePaperChannel({1, 0, 0}), 0, {0, 1}, {2});
}

void
DefaultsAreTheAttributeDefaults()
{
    const Problem before = Observe();
    Settings().ApplyDefaults();
    IRS_FD_EXPECT(GetMismatch(Observe().bands, before.bands) == 0);
    for (uint16_t n = 0; n < TypeId::GetRegisteredN(); ++n)
    {
        const TypeId type = TypeId::GetRegistered(n);
        for (size_t i = 0; type.GetGroupName() == "IrsFd" && i < type.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation info = type.GetAttribute(i);
            const Context context(type.GetName(), "::", info.name);
            IRS_FD_EXPECT(info.initialValue->SerializeToString(info.checker) ==
                          info.originalInitialValue->SerializeToString(info.checker));
        }
    }
}

void
EachFlagSetsItsAttribute()
{
    const std::vector<std::array<std::string, 3>> cases{
        {"--txAntennas=3", "IrsFdArrays::TxAntennas", "3"},
        {"--rxAntennas=3", "IrsFdArrays::RxAntennas", "3"},
        {"--siDb=-60", "IrsFdArrays::SiGain", "-60"},
        {"--elements=30", "IrsFdSurface::Elements", "30"},
        {"--elementGainDb=4.2", "IrsFdSurface::ElementGain", "4.2"},
        {"--elementPattern=cosine", "IrsFdSurface::Pattern", "cosine"},
        {"--phaseErrorDeg=5", "IrsFdSurface::PhaseError", "5"},
        {"--frequencyHz=3.5e9", "IrsFdChannel::Frequency", "3.5e+09"},
        {"--bandwidthHz=1e6", "IrsFdChannel::Bandwidth", "1e+06"},
        {"--subBands=4", "IrsFdChannel::SubBands", "4"},
        {"--frameDuration=5e-4", "IrsFdChannel::FrameDuration", "+500000ns"},
        {"--lineOfSight=geometry", "IrsFdGeometricChannel::LineOfSight", "geometry"},
        {"--userCsiErrorDb=-20", "IrsFdCsiModel::UserError", "0.01"},
        {"--siCsiErrorDb=-30", "IrsFdCsiModel::SiError", "0.001"},
        {"--csiDelay=2e-4", "IrsFdCsiModel::Delay", "+200000ns"},
        {"--controlOverhead=0.1", "IrsFdCsiModel::ControlOverhead", "0.1"},
        {"--pilotSymbols=2", "IrsFdCsiModel::PilotSymbols", "2"}};
    const auto getDefault = [](const std::string& name) {
        const size_t colons = name.find("::");
        TypeId::AttributeInformation info;
        TypeId::LookupByName("ns3::irsfd::" + name.substr(0, colons))
            .LookupAttributeByName(name.substr(colons + 2), &info);
        return info.initialValue->SerializeToString(info.checker);
    };
    for (const auto& [flag, attribute, value] : cases)
    {
        const Context context(flag);
        Settings settings;
        Parse(settings, {flag});
        const std::string byFlag = getDefault(attribute);
        SetDefault(attribute, value);
        IRS_FD_EXPECT(byFlag == getDefault(attribute));
    }
}

void
UsersOwnDefaultsStand()
{
    const auto getElements = [] { return CreateObject<IrsFdSurface>()->GetNElements(); };
    Settings large;
    large.Set("--elements=400").ApplyDefaults();
    IRS_FD_EXPECT(getElements() == 400);
    Settings().ApplyDefaults();
    IRS_FD_EXPECT(getElements() == 200);

    Parse(large, {"--ns3::irsfd::IrsFdSurface::Elements=50"});
    IRS_FD_EXPECT(getElements() == 50);
    Parse(large, {"--elements=70"});
    IRS_FD_EXPECT(getElements() == 70);
    Settings().ApplyDefaults();
    IRS_FD_EXPECT(getElements() == 50);
}

void
BadFlagsAreNamed()
{
    for (const std::string flag : {"--dlUsers=1e6",
                                   "--ulUsers=1e6",
                                   "--dlX=1e300",
                                   "--ulX=-1e300",
                                   "--speed=-1",
                                   "--userRadius=-1",
                                   "--surfaceHeight=-1",
                                   "--frameDuration=0",
                                   "--userCsiErrorDb=20",
                                   "--siCsiErrorDb=20",
                                   "--csiDelay=-1",
                                   "--lineOfSight=none",
                                   "--elementPattern=horn"})
    {
        Settings settings;
        IRS_FD_EXPECT_ERROR(Parse(settings, {flag}), flag.substr(0, flag.find('=')));
    }
}

const Suite SUITE("irs-fd-flags",
                  {{"values are read", ValuesAreRead},
                   {"a bad value names its flag", BadValuesNameTheirFlag},
                   {"ns-3's own settings pass through", Ns3SettingsPassThrough},
                   {"the defaults are the attributes' defaults", DefaultsAreTheAttributeDefaults},
                   {"each flag sets its attribute", EachFlagSetsItsAttribute},
                   {"a user's own defaults stand", UsersOwnDefaultsStand},
                   {"bad flags are named", BadFlagsAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::flags_suite

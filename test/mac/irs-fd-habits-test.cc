// SPDX-License-Identifier: GPL-2.0-only

// Config paths, ConfigStore, trace files, logging and clean-up, as ns-3 users expect them.

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/config-store.h"
#include "ns3/irs-fd-geometric-channel.h"
#include "ns3/irs-fd-statistics.h"
#include "ns3/log.h"
#include "ns3/pcap-file.h"
#include "ns3/pointer.h"

#include <fstream>
#include <iostream>

namespace ns3::irsfd::test::habits_suite
{
namespace
{

const std::string BS_PATH = "/NodeList/*/DeviceList/*/$ns3::irsfd::IrsFdBsNetDevice";

void
AddSmallCell(Network& network)
{
    network.SetSize(2, 20, -90);
    network.AddCell({{25, 0, 1}, {-15, 0, 1}});
}

std::vector<std::string>
ReadLines(const std::string& path)
{
    std::ifstream file(path);
    std::vector<std::string> lines;
    for (std::string line; std::getline(file, line);)
    {
        lines.push_back(line);
    }
    return lines;
}

template <typename Argument>
void
NoteContext(std::map<std::string, uint32_t>* counts, std::string context, Argument /* traced */)
{
    ++(*counts)[context.substr(context.rfind('/') + 1)];
}

void
ConfigPathsReachEveryPart()
{
    Network network;
    AddSmallCell(network);
    Config::Set(BS_PATH + "/Phy/TxPower", DoubleValue(20));
    Config::Set(BS_PATH + "/Arrays/TxAntennas", UintegerValue(3));
    Config::Set(BS_PATH + "/Optimizer/FullPower", BooleanValue(true));
    Config::Set(BS_PATH + "/Csi/ControlOverhead", DoubleValue(0.5));
    Config::Set(BS_PATH + "/Link/SnrGap", DoubleValue(3));
    Config::Set(BS_PATH + "/Scheduler/Window", TimeValue(Seconds(1)));
    Config::Set("/NodeList/*/$ns3::irsfd::IrsFdSurface/PhaseBits", UintegerValue(1));
    Config::Set("/ChannelList/*/$ns3::irsfd::IrsFdChannel/FrameDuration",
                TimeValue(MilliSeconds(2)));

    std::map<std::string, uint32_t> counts;
    Config::Connect(BS_PATH + "/Frame",
                    MakeBoundCallback(&NoteContext<const FrameReport&>, &counts));
    const std::vector<std::string> sources{"MacTx",
                                           "TxQueue/Enqueue",
                                           "TxQueue/Dequeue",
                                           "Phy/PhyTxBegin",
                                           "Phy/PhyRxEnd",
                                           "MacRx"};
    for (const std::string& source : sources)
    {
        Config::Connect("/NodeList/*/DeviceList/*/$ns3::irsfd::IrsFdNetDevice/" + source,
                        MakeBoundCallback(&NoteContext<Ptr<const Packet>>, &counts));
    }
    for (int n = 0; n < 5; ++n)
    {
        network.Send(0, DL, Create<Packet>(1000));
    }
    Simulator::Run();

    for (const std::string& source : sources)
    {
        IRS_FD_EXPECT(counts[source.substr(source.rfind('/') + 1)] == 5);
    }
    IRS_FD_EXPECT(Simulator::Now() == MilliSeconds(2) * counts["Frame"]);
    const FrameReport& frame = network.frames.at(0);
    IRS_FD_EXPECT_NEAR(frame.allocation.GetBsPowerW(), 0.1, 1e-6);
    IRS_FD_EXPECT(frame.allocation.precoders[0].rows() == 3 &&
                  frame.allocation.reflection.imag().isZero(1e-9));
    IRS_FD_EXPECT_NEAR(frame.dl.at(0).blockBytes,
                       1000 * std::log2(1 + frame.dl[0].sinr / FromDb(3)) / 8,
                       1.5);
}

void
UseConfigStore(const char* mode, const std::string& path, bool instances)
{
    Config::SetDefault("ns3::ConfigStore::Filename", StringValue(path));
    Config::SetDefault("ns3::ConfigStore::FileFormat", StringValue("RawText"));
    Config::SetDefault("ns3::ConfigStore::Mode", StringValue(mode));
    ConfigStore store;
    instances ? store.ConfigureAttributes() : store.ConfigureDefaults();
}

/// Keep this module's lines. Some of ns-3's own attributes cannot be read back.
void
KeepOwnLines(const std::string& path)
{
    const std::vector<std::string> lines = ReadLines(path);
    std::ofstream file(path);
    for (const std::string& line : lines)
    {
        if (line.find("irsfd") != std::string::npos &&
            line.find("NetDeviceQueueInterface") == std::string::npos)
        {
            file << line << '\n';
        }
    }
}

void
ConfigStoreRestoresARun()
{
    const auto run = [](const std::function<void()>& setDefaults,
                        const std::function<void()>& setInstances) {
        Config::Reset();
        Network network;
        setDefaults();
        AddSmallCell(network);
        setInstances();
        network.Saturate(0, DL);
        network.Run(0.01);
        return network.frames.back().dl.at(0).sinr;
    };
    const std::string defaults = TempFile("defaults.txt");
    const std::string instances = TempFile("instances.txt");
    const double changed = run(
        [&] {
            Config::SetDefault("ns3::irsfd::IrsFdBsPhy::TxPower", DoubleValue(16));
            UseConfigStore("Save", defaults, false);
        },
        [&] { UseConfigStore("Save", instances, true); });
    KeepOwnLines(defaults);
    KeepOwnLines(instances);
    IRS_FD_EXPECT_NEAR(run([] {}, [] {}) / changed, 10, 0.5);
    IRS_FD_EXPECT_NEAR(run([&] { UseConfigStore("Load", defaults, false); }, [] {}) / changed,
                       1,
                       1e-4);
    IRS_FD_EXPECT_NEAR(run([] {}, [&] { UseConfigStore("Load", instances, true); }) / changed,
                       1,
                       1e-4);
}

void
TraceFilesHoldEveryPacket()
{
    const std::string pcapPath = TempFile("terminal.pcap");
    const std::string ownPath = TempFile("base-station.tr");
    const std::string sharedPath = TempFile("all.tr");
    {
        Network network;
        AddSmallCell(network);
        network.helper.EnablePcap(pcapPath, network.terminals[0], false, true);
        network.helper.EnableAscii(ownPath, network.cells[0], true);
        network.helper.EnableAsciiAll(AsciiTraceHelper().CreateFileStream(sharedPath));
        for (const uint32_t bytes : {100, 200, 2000})
        {
            network.Send(0, DL, Create<Packet>(bytes));
        }
        network.Send(0, UL, Create<Packet>(300));
        Simulator::Run();
    }
    const auto countEvents = [](const std::string& path) {
        std::map<char, int> counts;
        for (const std::string& line : ReadLines(path))
        {
            ++counts[line.at(0)];
        }
        return counts;
    };
    IRS_FD_EXPECT(countEvents(ownPath) ==
                  std::map<char, int>{{'+', 2}, {'-', 2}, {'d', 1}, {'r', 1}});
    IRS_FD_EXPECT(countEvents(sharedPath) ==
                  std::map<char, int>{{'+', 3}, {'-', 3}, {'d', 1}, {'r', 3}});
    IRS_FD_EXPECT(
        ReadLines(sharedPath)
            .at(0)
            .find("/NodeList/0/DeviceList/0/$ns3::irsfd::IrsFdBsNetDevice/TxQueue/Enqueue") !=
        std::string::npos);

    PcapFile pcap;
    pcap.Open(pcapPath, std::ios::in);
    IRS_FD_EXPECT(pcap.GetDataLinkType() == PcapHelper::DLT_EN10MB);
    std::multiset<uint32_t> sizes;
    std::array<uint8_t, 2048> data{};
    std::array<uint32_t, 5> fields{};
    while (
        pcap.Read(data.data(), data.size(), fields[0], fields[1], fields[2], fields[3], fields[4]),
        !pcap.Eof())
    {
        sizes.insert(fields[3]);
    }
    IRS_FD_EXPECT(sizes == std::multiset<uint32_t>{114, 214, 314});
}

void
LogComponentsSpeakWhereLoggingIsBuiltIn()
{
    std::ostringstream log;
    std::streambuf* const console = std::clog.rdbuf(log.rdbuf());
    // This aborts on an unknown name, in every profile.
    LogComponentEnable("IrsFdFramePlanner", LOG_INFO);
    LogComponentEnable("IrsFdNetDevice", LOG_INFO);
    Network network;
    AddSmallCell(network);
    network.Send(0, DL, Create<Packet>(2000));
    network.Send(0, DL, Create<Packet>(100));
    network.Run(0.01);
    LogComponentDisable("IrsFdFramePlanner", LOG_INFO);
    LogComponentDisable("IrsFdNetDevice", LOG_INFO);
    std::clog.rdbuf(console);
#ifdef NS3_LOG_ENABLE
    IRS_FD_EXPECT(log.str().find("frame 0: 1 DL and 0 UL users") != std::string::npos);
    IRS_FD_EXPECT(log.str().find("larger than the MTU") != std::string::npos);
#else
    IRS_FD_EXPECT(log.str().empty());
#endif
}

void
DestroyLeavesNothingAlive()
{
    std::vector<Ptr<Object>> parts;
    Ptr<Packet> queued = Create<Packet>(1500);
    {
        Network network;
        AddSmallCell(network);
        const IrsFdStatistics statistics(network.cells[0]);
        network.Saturate(0, DL);
        network.Saturate(1, UL);
        network.Run(0.0105);
        network.Send(0, DL, queued);
        IRS_FD_EXPECT(queued->GetReferenceCount() > 1);
        const Ptr<IrsFdChannel> channel = network.helper.GetChannel();
        parts = {network.cells[0],
                 network.terminals[0],
                 network.terminals[1],
                 channel,
                 channel->GetSurfaces(0).at(0),
                 channel->GetArrays(0),
                 network.cells[0]->GetScheduler(),
                 network.cells[0]->GetPhy(),
                 network.cells[0]->GetTxQueue(),
                 network.cells[0]->GetNode()};
    }
    IRS_FD_EXPECT(queued->GetReferenceCount() == 1);
    for (const Ptr<Object>& part : parts)
    {
        const Context context(part->GetInstanceTypeId().GetName());
        IRS_FD_EXPECT(part->GetReferenceCount() == 1);
    }
}

void
ADeviceCanBeDisposedOfDuringARun()
{
    Network network;
    AddSmallCell(network);
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.0105);
    network.terminals[0]->Dispose();
    network.Restart();
    network.Run(0.01);
    IRS_FD_EXPECT(network.GetMbps(0, DL) == 0 && network.GetMbps(1, UL) > 1);
}

void
AHelperNeedsANewChannelForANewSimulation()
{
    IrsFdHelper helper;
    const auto install = [&helper] {
        return helper.Install(CreateNodeAt({0, 0, 3}), {}, CreateNodeAt({25, 0, 1}));
    };
    install();
    Simulator::Destroy();
    IRS_FD_EXPECT_ERROR(install(), "Simulator::Destroy", "new channel");
    IRS_FD_EXPECT_ERROR(helper.InstallTerminals(CreateNodeAt({25, 0, 1})), "new channel");
    Simulator::Destroy();

    helper.SetChannel(CreateObject<IrsFdGeometricChannel>());
    Network network;
    network.Adopt(install());
    network.Send(0, DL, Create<Packet>(100));
    network.Run(0.01);
    IRS_FD_EXPECT(network.GetTally(0, DL).delivered == 1);
}

void
SettingsThatCannotTakeEffectAreRefused()
{
    {
        Network network;
        network.helper.SetBaseStationAttribute("Link", StringValue("ns3::irsfd::IrsFdNrLink"));
        IRS_FD_EXPECT_ERROR(AddSmallCell(network), "Link", "SetLink");
    }
    Network network;
    AddSmallCell(network);
    IRS_FD_EXPECT_ERROR(
        network.cells[0]->SetAttribute("Arrays", PointerValue(CreateObject<IrsFdArrays>())),
        "Arrays");
    IRS_FD_EXPECT_ERROR(
        network.terminals[0]->SetAttribute("TxQueue", PointerValue(CreateObject<IrsFdTxQueue>())),
        "TxQueue");
    network.Saturate(0, DL);
    network.Run(0.01);
    network.helper.GetChannel()->SetAttribute("FrameDuration", TimeValue(MilliSeconds(2)));
    IRS_FD_EXPECT_ERROR(network.Run(0.01), "FrameDuration", "cannot change");
}

void
StreamsForALateTerminalLeaveTheChannel()
{
    Network network;
    AddSmallCell(network);
    network.Run(0.01);
    const Ptr<IrsFdChannel> channel = network.helper.GetChannel();
    const Eigen::MatrixXcd before = channel->GetMatrices(0, {0}, {}).at(0).hd;
    IrsFdHelper::AssignStreams(network.helper.InstallTerminals(CreateNodeAt({9, 9, 1})), 100);
    IRS_FD_EXPECT(channel->GetMatrices(0, {0}, {}).at(0).hd == before);
}

// The trace files come first: ns-3 allows ASCII tracing only before a process's first packet.
const Suite SUITE(
    "irs-fd-habits",
    {{"trace files hold every packet", TraceFilesHoldEveryPacket},
     {"Config paths reach every part", ConfigPathsReachEveryPart},
     {"ConfigStore restores a run", ConfigStoreRestoresARun},
     {"log components speak where logging is built in", LogComponentsSpeakWhereLoggingIsBuiltIn},
     {"Destroy leaves nothing alive", DestroyLeavesNothingAlive},
     {"streams for a late terminal leave the channel", StreamsForALateTerminalLeaveTheChannel},
     {"a device can be disposed of during a run", ADeviceCanBeDisposedOfDuringARun},
     {"a helper needs a new channel for a new simulation",
      AHelperNeedsANewChannelForANewSimulation},
     {"settings that cannot take effect are refused", SettingsThatCannotTakeEffectAreRefused}});

} // namespace
} // namespace ns3::irsfd::test::habits_suite

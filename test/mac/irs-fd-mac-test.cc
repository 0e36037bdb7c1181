// SPDX-License-Identifier: GPL-2.0-only

// Frames, queues, segmentation and attachment, with raw link-layer packets.

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/flow-id-tag.h"
#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-statistics.h"
#include "ns3/rng-seed-manager.h"

#include <numeric>

namespace ns3::irsfd::test::mac_suite
{
namespace
{

const std::vector<Vector> APART{{25, 0, 1}, {-15, 0, 1}};

void
GoodputMeetsCapacity()
{
    // 8 and 6 bit/s/Hz. A 500-byte packet takes 516 on the air; a block's header and its split
    // packet take 7 more.
    const double dlMbps = (1000 - 7) * 8e-3 * 500 / 516;
    const double ulMbps = (750 - 7) * 8e-3 * 500 / 516;
    for (const double load : {0.98, 1.03})
    {
        const Context context("load ", load);
        Network network;
        network.Replay({MakeScalarChannel({255}, {63})});
        network.Offer(0, DL, load * dlMbps);
        network.Offer(1, UL, load * ulMbps);
        network.Run(1);
        IRS_FD_EXPECT_NEAR(network.GetMbps(0, DL), std::min(load, 1.0) * dlMbps, 0.005 * dlMbps);
        IRS_FD_EXPECT_NEAR(network.GetMbps(1, UL), std::min(load, 1.0) * ulMbps, 0.005 * ulMbps);
        IRS_FD_EXPECT((network.txDrops > 0) == (load > 1));
        network.ExpectConservation();
    }
}

void
GoodputFollowsTheAllocation()
{
    ChannelMatrices channel;
    {
        Network source;
        source.SetSize(4, 50, -60);
        source.AddCell({{25, 0, 1}, {22, 4, 1}, {-15, 0, 1}, {-13, -3, 1}});
        channel = source.helper.GetChannel()->GetMatrices(0, {0, 1}, {2, 3}).at(0);
    }
    Network network;
    network.helper.SetScheduler("ns3::irsfd::IrsFdWeightedSumRateScheduler");
    network.Replay({channel});
    for (const uint32_t user : {0, 1, 2, 3})
    {
        network.Saturate(user, user < 2 ? DL : UL, 1500);
    }
    network.Run(0.05);
    network.Restart();
    network.Run(0.2);
    double dlRate = 0;
    double ulRate = 0;
    for (const FrameReport& frame : network.frames)
    {
        const Rates rates = Evaluate(Problem(channel), frame.allocation);
        dlRate += rates.dl.sum() / static_cast<double>(network.frames.size());
        ulRate += rates.ul.sum() / static_cast<double>(network.frames.size());
    }
    IRS_FD_EXPECT_BETWEEN((network.GetMbps(0, DL) + network.GetMbps(1, DL)) / dlRate, 0.95, 1);
    IRS_FD_EXPECT_BETWEEN((network.GetMbps(2, UL) + network.GetMbps(3, UL)) / ulRate, 0.95, 1);
}

void
TheSurfaceMakesFullDuplexPay()
{
    const auto run = [](bool fullDuplex, uint32_t elements) {
        Network network;
        network.SetSize(1, elements, -55);
        network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(fullDuplex));
        network.AddCell(APART);
        network.Saturate(0, DL);
        network.Saturate(1, UL);
        network.Run(0.1);
        IRS_FD_EXPECT_BETWEEN(network.GetMbps(0, DL) / network.GetMbps(1, UL), 0.3, 3);
        return network.GetMbps(0, DL) + network.GetMbps(1, UL);
    };
    const double full = run(true, 400);
    IRS_FD_EXPECT_BETWEEN(full / run(false, 400), 1.5, 2);
    IRS_FD_EXPECT_BETWEEN(full / run(true, 0), 2.5, INFINITY);
}

void
Keep(Ptr<const Packet>* kept, Ptr<const Packet> packet)
{
    *kept = packet;
}

void
SegmentedPacketsKeepBytesAndTags()
{
    Network network;
    network.Replay({MakeScalarChannel({3}, {})});
    Ptr<const Packet> received;
    network.terminals[0]->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&Keep, &received));
    std::vector<uint8_t> bytes(1500);
    std::iota(bytes.begin(), bytes.end(), 0);
    const auto packet = Create<Packet>(bytes.data(), bytes.size());
    packet->AddByteTag(FlowIdTag(7));
    packet->AddPacketTag(FlowIdTag(8));
    network.Send(0, DL, packet);

    // With no stop time: the frame clock must stop by itself. A frame holds 242 of the 1514 bytes.
    Simulator::Run();
    IRS_FD_EXPECT(Simulator::Now() == MilliSeconds(7) && network.frames.size() == 7);
    std::vector<uint8_t> arrived(received->GetSize());
    received->CopyData(arrived.data(), arrived.size());
    IRS_FD_EXPECT(std::equal(bytes.begin(),
                             bytes.end(),
                             arrived.begin() + IrsFdNetDevice::HEADER_BYTES,
                             arrived.end()));
    FlowIdTag tag;
    IRS_FD_EXPECT(received->FindFirstMatchingByteTag(tag) && tag.GetFlowId() == 7);
    IRS_FD_EXPECT(received->PeekPacketTag(tag) && tag.GetFlowId() == 8);
}

void
IdleFramesAreNotSolved()
{
    Network network;
    network.Replay({MakeScalarChannel({255}, {})});
    network.Offer(0, DL, 0.008, 100);
    network.Run(0.95);
    IRS_FD_EXPECT(network.frames.size() == 10 && network.GetTally(0, DL).delivered == 10);
    IRS_FD_EXPECT(network.GetTally(0, DL).longestDelay <= MilliSeconds(2));
}

void
TerminalsAndHalfDuplexCellsGoOneWay()
{
    for (const bool fullDuplex : {true, false})
    {
        Network network;
        network.SetSize(2, 0, -120);
        network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(fullDuplex));
        network.AddCell({{25, 0, 1}, {-25, 0, 1}, {0, 25, 1}});
        for (const uint32_t user : {0, 1, 2})
        {
            network.Saturate(user, DL);
            network.Saturate(user, UL);
        }
        network.Run(0.1);
        for (const FrameReport& frame : network.frames)
        {
            std::set<uint32_t> nodes;
            for (const auto& users : {frame.dl, frame.ul})
            {
                for (const UserReport& user : users)
                {
                    IRS_FD_EXPECT(nodes.insert(user.nodeId).second);
                }
            }
            IRS_FD_EXPECT(fullDuplex || (frame.frame % 2 == 0 ? frame.ul : frame.dl).empty());
        }
        for (const uint32_t user : {0, 1, 2})
        {
            IRS_FD_EXPECT(network.GetMbps(user, DL) > 0.3 && network.GetMbps(user, UL) > 0.3);
        }
    }
}

void
AnIdleDirectionGivesItsTurnAway()
{
    Network network;
    network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
    network.Replay({MakeScalarChannel({255}, {255})});
    network.Saturate(1, UL);
    network.Run(0.1);
    IRS_FD_EXPECT_BETWEEN(network.GetMbps(1, UL), 7.5, 8);
}

void
ASlowSurfaceHoldsItsPhases()
{
    Network network;
    network.SetSize(2, 20, -70);
    network.helper.SetBaseStationAttribute("ReconfigurationFrames", UintegerValue(5));
    network.AddCell(APART, {}, {0, 3, 0});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.03);
    for (size_t i = 1; i < network.frames.size(); ++i)
    {
        const Allocation& now = network.frames[i].allocation;
        const Allocation& before = network.frames[i - 1].allocation;
        IRS_FD_EXPECT((now.reflection == before.reflection) == (network.frames[i].frame % 5 != 0));
        IRS_FD_EXPECT(now.GetBsPowerW() == 0 || now.precoders[0] != before.precoders[0]);
    }
    IRS_FD_EXPECT(network.frames.size() == 31);
}

void
OverheadCostsAirtime()
{
    Network network;
    network.helper.SetCsiAttribute("ControlOverhead", DoubleValue(0.25));
    network.Replay({MakeScalarChannel({255}, {})});
    network.Saturate(0, DL);
    network.Run(0.01);
    IRS_FD_EXPECT_BETWEEN(network.frames.back().dl.at(0).blockBytes, 747, 750);
}

void
TransceiverLimitsReachThePhy()
{
    // The SI is 60 dB above the noise and the user 30 dB.
    ChannelMatrices channel = MakeScalarChannel({100}, {1000});
    channel.gsi(0, 0) = std::sqrt(1e6 / BS_SNR);
    Network network;
    network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
    network.helper.SetBsPhyAttribute("TxEvm", DoubleValue(0.1));
    network.helper.SetBsPhyAttribute("RxDynamicRange", DoubleValue(30));
    network.helper.SetBsPhyAttribute("AnalogCancellation", DoubleValue(30));
    network.helper.SetBsPhyAttribute("DigitalCancellation", DoubleValue(20));
    network.Replay({channel});
    const IrsFdStatistics statistics(network.cells[0]);
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.005);
    // Noise 1, SI 10, transmitter noise 10, and a thousandth of the 2010 at the receiver's input.
    IRS_FD_EXPECT_NEAR(network.frames.back().ul.at(0).sinr, 1000 / 23.01, 1e-6);
    IRS_FD_EXPECT_NEAR(network.frames.back().dl.at(0).sinr, 50, 1e-6);
    IRS_FD_EXPECT_NEAR(statistics.GetResidualSiDb(), ToDb(1.01e6 / BS_SNR), 1e-6);
}

void
AFlatRunOwnsUpToANarrowNull()
{
    for (const double bandwidthHz : {7e4, 2e7})
    {
        Network network;
        Config::SetDefault("ns3::irsfd::IrsFdChannel::Bandwidth", DoubleValue(bandwidthHz));
        network.SetSize(1, 400, -55);
        network.AddCell(APART);
        const IrsFdStatistics statistics(network.cells[0]);
        network.Saturate(0, DL, 1500);
        network.Saturate(1, UL, 1500);
        network.Run(0.005);
        IRS_FD_EXPECT_BETWEEN(statistics.GetResidualSiDb(), -INFINITY, -100);
        const auto narrow = statistics.FindNarrowNull();
        IRS_FD_EXPECT(narrow.has_value() == (bandwidthHz > 1e6));
        if (narrow)
        {
            // The reflected path is 16 ns longer than the loop, which leaves 4.5 dB of the null.
            IRS_FD_EXPECT_NEAR(narrow->widebandDb, -59.5, 1.5);
        }
    }
}

void
DetachingDropsWithTracesAndAttachingResumes()
{
    Network network;
    network.Replay({MakeScalarChannel({255}, {255})});
    for (const uint32_t user : {0, 1})
    {
        network.Offer(user, user == 0 ? DL : UL, 9);
    }
    network.Run(0.0505);
    const uint64_t held =
        network.cells[0]->GetTxQueue()->GetNPackets() + network.cells[0]->GetNPacketsInFlight();
    const uint64_t dropsBefore = network.txDrops;
    network.cells[0]->Detach(network.terminals[0]);
    network.Run(1e-9);
    IRS_FD_EXPECT(held > 10 && network.txDrops == dropsBefore + held &&
                  !network.terminals[0]->IsLinkUp());
    network.cells[0]->Detach(network.terminals[1]);
    network.Restart();
    network.Run(0.05);
    IRS_FD_EXPECT(network.frames.empty() && network.GetMbps(0, DL) + network.GetMbps(1, UL) == 0);
    network.ExpectConservation();

    network.cells[0]->Attach(network.terminals[1]);
    network.cells[0]->Attach(network.terminals[0]);
    network.Restart();
    network.Run(0.1);
    IRS_FD_EXPECT(network.GetMbps(0, DL) > 7.3 && network.GetMbps(1, UL) > 7.3);
    network.ExpectConservation();
}

void
OversizedAndMisaddressedPacketsAreTraced()
{
    Network network;
    network.Replay({MakeScalarChannel({255}, {})});
    IRS_FD_EXPECT(!network.Send(0, DL, Create<Packet>(1501)) && network.txDrops == 1);
    network.terminals[0]->SetAddress(Mac48Address("02:00:00:00:00:99"));
    IRS_FD_EXPECT(network.Send(0, DL, Create<Packet>(1500)));
    Ptr<const Packet> stray;
    network.cells[0]->TraceConnectWithoutContext("MacRxDrop", MakeBoundCallback(&Keep, &stray));
    network.terminals[0]->Send(Create<Packet>(10), Mac48Address("02:00:00:00:00:98"), 0x88B5);
    Simulator::Run();
    IRS_FD_EXPECT(stray && network.GetTally(0, DL).delivered == 1);
}

/// What a moving, lossy cell did, and the channel that it ended on.
std::pair<std::vector<double>, Eigen::MatrixXcd>
RunRandomCell(uint64_t run, const std::function<void(IrsFdHelper&)>& configure)
{
    const uint64_t runBefore = RngSeedManager::GetRun();
    RngSeedManager::SetRun(run);
    Network network;
    network.SetSize(2, 20, -70);
    network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
    network.helper.SetCsiAttribute("UserError", DoubleValue(0.05));
    network.helper.SetSurfaceAttribute("PhaseError", DoubleValue(3));
    configure(network.helper);
    network.AddCell(APART, {}, {0, 3, 0});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.03);
    std::vector<double> outcome{network.GetMbps(0, DL), network.GetMbps(1, UL)};
    for (const FrameReport& frame : network.frames)
    {
        outcome.push_back(frame.siPowerW);
    }
    const Eigen::MatrixXcd channel = network.helper.GetChannel()->GetMatrices(0, {0}, {1}).at(0).hr;
    RngSeedManager::SetRun(runBefore);
    return {outcome, channel};
}

void
TheSeedFixesTheResultAndSettingsLeaveTheChannel()
{
    const auto first = RunRandomCell(1, [](IrsFdHelper&) {});
    IRS_FD_EXPECT(RunRandomCell(1, [](IrsFdHelper&) {}) == first);
    const auto otherRun = RunRandomCell(2, [](IrsFdHelper&) {});
    IRS_FD_EXPECT(otherRun.first != first.first && otherRun.second != first.second);
    const auto otherSettings = RunRandomCell(1, [](IrsFdHelper& helper) {
        helper.SetScheduler("ns3::irsfd::IrsFdRoundRobinScheduler");
        helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
        helper.SetOptimizerAttribute("Irs", StringValue("random"));
    });
    IRS_FD_EXPECT(otherSettings.first != first.first && otherSettings.second == first.second);
}

void
StartWith(const std::function<void(Network&)>& configure)
{
    Network network;
    configure(network);
    network.AddCell(APART);
    try
    {
        network.Run(1);
    }
    catch (const Error&)
    {
        IRS_FD_EXPECT(Simulator::Now().IsZero());
        throw;
    }
}

void
BadSetUpsAreRefusedAtTheStart()
{
    IRS_FD_EXPECT_ERROR(StartWith([](Network& n) {
                            n.helper.SetOptimizerAttribute("Solver", StringValue("best"));
                        }),
                        "best",
                        "fast");
    IRS_FD_EXPECT_ERROR(
        StartWith([](Network& n) { n.helper.SetOptimizerAttribute("Irs", StringValue("on")); }),
        "optimized");
    IRS_FD_EXPECT_ERROR(
        StartWith([](Network& n) { n.helper.SetOptimizerAttribute("Solver", StringValue("sca")); }),
        "sca",
        "antenna");
    IRS_FD_EXPECT_ERROR(StartWith([](Network& n) { n.helper.SetScheduler("ns3::Node"); }),
                        "ns3::Node",
                        "IrsFdScheduler");
    IRS_FD_EXPECT_ERROR(
        StartWith([](Network& n) { n.helper.SetCsiAttribute("PilotSymbols", DoubleValue(5)); }),
        "airtime");
    IRS_FD_EXPECT_ERROR(StartWith([](Network& n) {
                            n.helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(1e3));
                        }),
                        "symbols",
                        "Bandwidth");
    IRS_FD_EXPECT_ERROR(
        StartWith([](Network& n) { n.helper.InstallTerminals(CreateObject<Node>()); }),
        "mobility");
}

const Suite SUITE(
    "irs-fd-mac",
    {{"goodput meets capacity, just under and just over", GoodputMeetsCapacity},
     {"goodput follows the allocation on a replayed channel", GoodputFollowsTheAllocation},
     {"the surface makes full duplex pay", TheSurfaceMakesFullDuplexPay},
     {"segmented packets keep their bytes and tags", SegmentedPacketsKeepBytesAndTags},
     {"idle frames are not solved", IdleFramesAreNotSolved},
     {"terminals and half-duplex cells go one way", TerminalsAndHalfDuplexCellsGoOneWay},
     {"an idle direction gives its turn away", AnIdleDirectionGivesItsTurnAway},
     {"a slow surface holds its phases", ASlowSurfaceHoldsItsPhases},
     {"overhead costs airtime", OverheadCostsAirtime},
     {"transceiver limits reach the PHY", TransceiverLimitsReachThePhy},
     {"a flat run owns up to a narrow null", AFlatRunOwnsUpToANarrowNull},
     {"detaching drops with traces, and attaching resumes",
      DetachingDropsWithTracesAndAttachingResumes},
     {"oversized and misaddressed packets are traced", OversizedAndMisaddressedPacketsAreTraced},
     {"the seed fixes the result, and settings leave the channel",
      TheSeedFixesTheResultAndSettingsLeaveTheChannel},
     {"bad set-ups are refused at the start", BadSetUpsAreRefusedAtTheStart}});

} // namespace
} // namespace ns3::irsfd::test::mac_suite

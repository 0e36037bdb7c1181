// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/integer.h"
#include "ns3/irs-fd-nr-link.h"
#include "ns3/irs-fd-schedulers.h"

namespace ns3::irsfd::test::slots_suite
{

namespace
{

void
SetCarrier(Network& network,
           const std::string& slots,
           int numerology = -1,
           double bandwidthHz = 1e6)
{
    const Ptr<IrsFdChannel> channel = network.helper.GetChannel();
    channel->SetAttribute("Bandwidth", DoubleValue(bandwidthHz));
    channel->GetCarrier()->SetAttribute("Numerology", IntegerValue(numerology));
    channel->GetCarrier()->SetAttribute("Slots", StringValue(slots));
}

/// The bits of whole patterns of slots, in a cell whose links all take the top scheme.
std::array<double, 2>
CountBits(const std::string& slots, int numerology, double bandwidthHz)
{
    Network network;
    SetCarrier(network, slots, numerology, bandwidthHz);
    network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
    network.helper.SetQueueAttribute("MaxSize", StringValue("100p"));
    network.helper.GetChannel()->SetAttribute("TerminalExponent", DoubleValue(10));
    network.SetSize(1, 0, -200);
    network.AddCell({{3, 0, 1}, {-3, 0, 1}});
    network.Saturate(0, DL, 1500);
    network.Saturate(1, UL, 1500);
    network.Run(0.011);
    std::array<double, 2> bits{};
    for (size_t frame = 5; frame < 10; ++frame)
    {
        const FrameReport& report = network.frames.at(frame);
        bits[0] += report.dl.empty() ? 0 : 8.0 * report.dl[0].blockBytes;
        bits[1] += report.ul.empty() ? 0 : 8.0 * report.ul[0].blockBytes;
    }
    network.ExpectConservation();
    return bits;
}

void
PeakIsThatOfTheStandard()
{
    const std::array<double, 2> bits = CountBits("", 0, 20e6);
    IRS_FD_EXPECT_NEAR(bits[0] / 5e3, 113.4, 0.05);
    IRS_FD_EXPECT_NEAR(bits[1] / 5e3, 121.3, 0.05);
}

void
SplitTradesDownlinkForUplink()
{
    const std::array<double, 2> tdd = CountBits("DDDSU", 1, 100e6);
    const std::array<double, 2> sbfd = CountBits("XXXXU", 1, 100e6);
    IRS_FD_EXPECT_NEAR(sbfd[0] / tdd[0], 4 * 208 / (273 * (3 + 12.0 / 14)), 1e-3);
    IRS_FD_EXPECT_NEAR(sbfd[1] / tdd[1], (4 * 55 + 273) / 273.0, 1e-3);
}

void
CellsLeakIntoEachOther()
{
    // One cell only sends and the other only listens, so all that they hear of each other is
    // leakage.
    bool boost = false;
    for (const char* leak :
         {"BsTxLeakage", "BsRxSelectivity", "TerminalTxLeakage", "TerminalRxSelectivity"})
    {
        const Context context(leak);
        Network network;
        SetCarrier(network, "X");
        const Ptr<IrsFdChannel> channel = network.helper.GetChannel();
        for (const char* name :
             {"BsTxLeakage", "BsRxSelectivity", "TerminalTxLeakage", "TerminalRxSelectivity"})
        {
            channel->GetCarrier()->SetAttribute(name,
                                                DoubleValue(std::string(name) == leak ? 20 : 300));
        }
        boost = !boost;
        channel->GetCarrier()->SetAttribute("DlPowerBoost", BooleanValue(boost));
        network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
        network.SetSize(1, 0, -200);
        network.AddCell({{10, 0, 1}});
        network.AddCell({{-10, 0, 1}}, {25, 0, 0});
        const bool stations = leak[0] == 'B';
        network.Saturate(0, stations ? UL : DL);
        network.Saturate(1, stations ? DL : UL);
        network.Run(0.0005);

        const double dlDensityW = WattsFromDbm(26) * (boost ? 273.0 / 208 : 1);
        const double ulDensityW = WattsFromDbm(23) * 273 / 55;
        const double signalW =
            stations ? ulDensityW * std::norm(channel->GetTerminalsToBs(0, {0})[0](0))
                     : dlDensityW * std::norm(channel->GetBsToTerminals(0, {0})[0](0));
        const double leakW =
            0.01 * (stations
                        ? dlDensityW * std::norm(channel->GetBsToBs(1, 0)[0](0))
                        : ulDensityW * std::norm(channel->GetTerminalsToTerminals({1}, {0})[0](0)));
        const FrameReport& frame = network.frames.at(0);
        IRS_FD_EXPECT(leakW > 1e-10);
        IRS_FD_EXPECT_NEAR(ToDb((stations ? frame.ul : frame.dl).at(0).sinr),
                           ToDb(signalW / (1e-11 + leakW)),
                           1e-3);
    }
}

void
WeakSenderGoesNarrow()
{
    // Over the whole band it is 6 dB short of the lowest scheme.
    const auto run = [](bool ofdma) {
        Network network;
        network.helper.GetChannel()->SetAttribute("SubBands", UintegerValue(16));
        network.helper.GetChannel()->SetAttribute("RicianFactor", DoubleValue(100));
        network.helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(16e6));
        network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
        network.helper.SetBaseStationAttribute("Ofdma", BooleanValue(ofdma));
        network.SetSize(1, 0, -200);
        network.AddCell({{50, 0, 1}});
        const double neededW = CreateObject<IrsFdNrLink>()->GetRequiredSinr(64, 16e3) * 1e-11 /
                               network.helper.GetChannel()->GetMeanGain(0, 0);
        network.terminals[0]->GetPhy()->SetAttribute("TxPower",
                                                     DoubleValue(ToDb(neededW) + 30 - 6));
        network.Saturate(0, UL, 100);
        network.Run(0.05);
        return std::pair(network.GetMbps(0, UL), network.frames.at(0).ul.at(0).resourceShare);
    };
    IRS_FD_EXPECT(run(false).first == 0);
    const auto [mbps, share] = run(true);
    IRS_FD_EXPECT_BETWEEN(share, 1.0 / 16, 4.0 / 16);
    IRS_FD_EXPECT(mbps > 0.2);
}

/// Gives each flow the sub-band of its terminal's number, and one more.
class BandEach : public IrsFdRoundRobinScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::irsfd::test::BandEach")
                                .SetParent<IrsFdRoundRobinScheduler>()
                                .AddConstructor<BandEach>();
        return tid;
    }

    std::vector<Grant> Schedule(const FrameDemand& demand) override
    {
        std::vector<Grant> grants = IrsFdRoundRobinScheduler::Schedule(demand);
        for (Grant& grant : grants)
        {
            grant.subBands = {demand.flows[grant.flow].terminal + 1};
        }
        return grants;
    }
};

void
GrantNamesItsSubBands()
{
    const auto run = [](uint32_t subBands, bool ofdma) {
        Network network;
        network.helper.GetChannel()->SetAttribute("SubBands", UintegerValue(subBands));
        network.helper.SetScheduler(BandEach::GetTypeId().GetName());
        network.helper.SetBaseStationAttribute("Ofdma", BooleanValue(ofdma));
        network.SetSize(1, 0, -45);
        network.AddCell({{10, 0, 1}, {11, 0, 1}});
        network.Saturate(0, DL);
        network.Saturate(1, UL);
        network.Run(0.002);
        return network.frames.at(1);
    };
    // On different sub-bands, neither the loop nor the users' closeness matters.
    const FrameReport frame = run(4, true);
    IRS_FD_EXPECT(frame.dl.at(0).decoded && frame.ul.at(0).decoded);
    IRS_FD_EXPECT(frame.dl[0].sinr > 100 && frame.ul[0].sinr > 100);
    IRS_FD_EXPECT(frame.dlResourceShare == 0.25 && frame.ulResourceShare == 0.25);
    IRS_FD_EXPECT_NEAR(frame.allocation.ulBandPowersW(0, 2), 4 * WattsFromDbm(23), 1e-9);
    IRS_FD_EXPECT_NEAR(frame.allocation.precoders[1].squaredNorm(), 4 * WattsFromDbm(26), 1e-9);
    IRS_FD_EXPECT_ERROR(run(2, true), "sub-band 2");
    IRS_FD_EXPECT_ERROR(run(4, false), "Ofdma");
}

void
NoiseFollowsTheBand()
{
    Network network;
    SetCarrier(network, "", 1, 100e6);
    network.helper.SetBsPhyAttribute("NoiseFigure", DoubleValue(5));
    network.AddCell({{10, 0, 1}});
    IRS_FD_EXPECT_NEAR(ToDb(network.cells[0]->GetPhy()->GetNoiseW()) + 30,
                       -174 + 5 + ToDb(273 * 12 * 30e3),
                       1e-9);
    IRS_FD_EXPECT_NEAR(network.terminals[0]->GetPhy()->GetNoiseW(), 1e-11, 1e-20);
    IRS_FD_EXPECT(network.helper.GetChannel()->GetFrameDuration() == MicroSeconds(500));
}

void
EveryBandwidthFitsItsChannel()
{
    // Table 5.3.2-1 of TS 38.101-1, as numerology, MHz and resource blocks.
    const auto carrier = CreateObject<IrsFdCarrier>();
    for (const auto& [numerology, megahertz, blocks] : std::vector<std::array<int, 3>>{{0, 3, 15},
                                                                                       {0, 7, 35},
                                                                                       {0, 35, 188},
                                                                                       {0, 45, 242},
                                                                                       {1, 35, 92},
                                                                                       {1, 45, 119},
                                                                                       {2, 35, 44},
                                                                                       {2, 45, 58}})
    {
        carrier->SetAttribute("Numerology", IntegerValue(numerology));
        IRS_FD_EXPECT_NEAR(carrier->GetNResourceBlocks(4e9, 1e6 * megahertz), blocks, 0);
    }
}

/// The goodputs of two users who both need the surface, which holds its phases for five slots.
std::array<double, 2>
RunHeld(const std::string& slots,
        const char* solver,
        const char* scheduler,
        const char* irs = "optimized")
{
    Network network;
    SetCarrier(network, slots);
    network.helper.GetChannel()->SetAttribute("DirectExponent", DoubleValue(6));
    network.helper.SetScheduler(scheduler);
    network.helper.SetOptimizerAttribute("Solver", StringValue(solver));
    network.helper.SetOptimizerAttribute("Irs", StringValue(irs));
    network.helper.SetBaseStationAttribute("ReconfigurationFrames", UintegerValue(5));
    network.SetSize(1, 100, -120);
    network.AddCell({{20, 0, 1}, {-15, 5, 1}});
    network.Saturate(0, DL, 50);
    network.Saturate(1, UL, 50);
    network.Run(0.1);
    for (size_t n = 1; n < network.frames.size(); ++n)
    {
        const FrameReport& frame = network.frames[n];
        IRS_FD_EXPECT(frame.frame / 5 != network.frames[n - 1].frame / 5 ||
                      frame.allocation.reflection == network.frames[n - 1].allocation.reflection);
    }
    network.ExpectConservation();
    return {network.GetMbps(0, DL), network.GetMbps(1, UL)};
}

void
HeldPhasesServeEverySlot()
{
    const char* fair = "ns3::irsfd::IrsFdProportionalFairScheduler";
    for (const auto& [pattern, solver, scheduler] : std::vector<std::array<const char*, 3>>{
             {"DDDSU", "fast", fair},
             {"XXXXU", "fast", fair},
             {"dxxxu", "fast", "ns3::irsfd::IrsFdRoundRobinScheduler"},
             {"DDSUU", "sca", fair}})
    {
        std::string slots = pattern;
        const std::array<double, 2> unaimed = RunHeld(slots, solver, scheduler, "random");
        const std::array<double, 2> first = RunHeld(slots, solver, scheduler);
        for (int shift = 1; shift < 5; ++shift)
        {
            std::rotate(slots.begin(), slots.begin() + 1, slots.end());
            const Context context(slots);
            const std::array<double, 2> shifted = RunHeld(slots, solver, scheduler);
            for (size_t direction = 0; direction < 2; ++direction)
            {
                IRS_FD_EXPECT_NEAR(shifted[direction] / first[direction], 1, 0.05);
                IRS_FD_EXPECT_BETWEEN(shifted[direction], 2 * unaimed[direction], INFINITY);
            }
        }
    }
}

const Suite SUITE("irs-fd-slots",
                  {{"the peak is that of TS 38.306", PeakIsThatOfTheStandard},
                   {"a split trades downlink for uplink", SplitTradesDownlinkForUplink},
                   {"cells leak into each other", CellsLeakIntoEachOther},
                   {"a weak sender goes narrow", WeakSenderGoesNarrow},
                   {"a grant names its sub-bands", GrantNamesItsSubBands},
                   {"every bandwidth fits its channel", EveryBandwidthFitsItsChannel},
                   {"held phases serve every slot", HeldPhasesServeEverySlot},
                   {"noise follows the band", NoiseFollowsTheBand}});

} // namespace

} // namespace ns3::irsfd::test::slots_suite

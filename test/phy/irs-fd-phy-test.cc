// SPDX-License-Identifier: GPL-2.0-only

// Modulation, coding, link adaptation and HARQ.

#include "../../model/phy/detail/irs-fd-olla.h"
#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-nr-link.h"
#include "ns3/irs-fd-statistics.h"

#include <array>

namespace ns3::irsfd::test::phy_suite
{
namespace
{

struct Reference
{
    double efficiency; ///< From TS 38.214, table 5.1.3.1-2
    double sionnaDb;   ///< The SINR at 10% BLER in NVIDIA's Sionna; NaN where it has no curve
    double lenaDb;     ///< The same in CTTC's 5G-LENA
};

const std::array<Reference, IrsFdNrLink::MCS_COUNT> REFERENCES{{
    {0.2344, NAN, -0.99},   {0.3770, NAN, 0.24},    {0.6016, -1.38, 1.96},  {0.8770, 0.74, 3.47},
    {1.1758, 2.38, 4.83},   {1.4766, 4.19, 6.98},   {1.6953, 5.35, 7.72},   {1.9141, 6.05, 8.50},
    {2.1602, 7.11, 9.34},   {2.4062, 8.29, 10.26},  {2.5703, 8.74, 10.82},  {2.7305, 9.95, 12.21},
    {3.0293, 10.72, 13.16}, {3.3223, 11.79, 14.01}, {3.6094, 12.94, 14.85}, {3.9023, 13.69, 15.76},
    {4.2129, 14.78, 16.65}, {4.5234, 15.53, 17.72}, {4.8164, 16.56, 18.60}, {5.1152, 17.75, 19.68},
    {5.3320, 18.64, 20.82}, {5.5547, 19.21, 21.46}, {5.8906, 20.12, 22.43}, {6.2266, 21.25, 23.31},
    {6.5703, 22.31, 24.35}, {6.9141, 23.28, 25.28}, {7.1602, 24.25, 26.46}, {7.4062, NAN, 27.10},
}};

void
NrThresholdsLieBetweenOtherSimulators()
{
    const auto link = CreateObject<IrsFdNrLink>();
    for (const double symbols : {500.0, 3000.0, 20000.0, 100000.0})
    {
        for (uint32_t mcs = 0; mcs < IrsFdNrLink::MCS_COUNT; ++mcs)
        {
            const Context context("MCS ", mcs, ", ", symbols, " symbols");
            const auto [efficiency, sionnaDb, lenaDb] = REFERENCES[mcs];
            IRS_FD_EXPECT_NEAR(IrsFdNrLink::GetSpectralEfficiency(mcs), efficiency, 6e-5);
            const double bits = IrsFdNrLink::GetSpectralEfficiency(mcs) * symbols;
            const double sinr = link->GetRequiredSinr(bits, symbols);
            const double shannonDb = ToDb(std::exp2(efficiency) - 1);
            IRS_FD_EXPECT_BETWEEN(ToDb(sinr), std::fmax(shannonDb, sionnaDb - 0.5), lenaDb);
            IRS_FD_EXPECT_NEAR(link->GetBlockErrorRate(bits, sinr, symbols), 0.1, 1e-6);
            IRS_FD_EXPECT_NEAR(link->GetCapacityBits(sinr, symbols), bits, 1e-9);
            IRS_FD_EXPECT(link->GetCapacityBits(0.999 * sinr, symbols) < bits);
        }
    }
}

void
ShortNrBlocksNeedMoreAndFallMoreSlowly()
{
    const auto link = CreateObject<IrsFdNrLink>();
    const auto threshold = [&](double bits) {
        return link->GetRequiredSinr(bits - 1, bits / IrsFdNrLink::GetSpectralEfficiency(13));
    };
    const auto errorRateAbove = [&](double bits) {
        return link->GetBlockErrorRate(bits - 1,
                                       FromDb(0.3) * threshold(bits),
                                       bits / IrsFdNrLink::GetSpectralEfficiency(13));
    };
    IRS_FD_EXPECT_BETWEEN(ToDb(threshold(256) / threshold(8000)), 0.4, 1.5);
    IRS_FD_EXPECT_BETWEEN(errorRateAbove(256), 0.02, 0.1);
    IRS_FD_EXPECT_BETWEEN(errorRateAbove(8000), 0, 0.001);
    IRS_FD_EXPECT(link->GetBlockErrorRate(100, 0, 1000) == 1);
}

void
OuterLoopFindsTheQuantile()
{
    // With Gaussian errors, 10% fail at a margin of the mean plus 1.28 deviations.
    for (const double deviationDb : {0.7, 3.0})
    {
        const auto errors = CreateObject<NormalRandomVariable>();
        errors->SetStream(1);
        internal::Olla loop;
        constexpr int BLOCKS = 20000;
        double failures = 0;
        double marginDb = 0;
        for (int block = 0; block < BLOCKS; ++block)
        {
            const double errorDb = 2 + deviationDb * errors->GetValue();
            const bool decoded = errorDb <= ToDb(loop.GetOllaOffset());
            failures += decoded ? 0 : 1;
            loop.Update(decoded, errorDb, 0.1);
            marginDb += ToDb(loop.GetOllaOffset()) / BLOCKS;
        }
        IRS_FD_EXPECT_NEAR(failures / BLOCKS, 0.1, 0.01);
        IRS_FD_EXPECT_NEAR(marginDb, 2 + 1.28 * deviationDb, 0.5);
    }
}

void
ShannonGapCostsWhatItShould()
{
    Network network;
    network.helper.SetLink("ns3::irsfd::IrsFdShannonLink", "SnrGap", DoubleValue(10));
    network.Replay({MakeScalarChannel({2550}, {})});
    network.Saturate(0, DL);
    network.Run(0.02);
    // log2(1 + 255) = 8 bits on each of 1000 symbols.
    IRS_FD_EXPECT_BETWEEN(network.frames.back().dl.at(0).blockBytes, 997, 1000);
}

void
NoPowerIsSpentAboveTheNrCeiling()
{
    Network network;
    network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
    network.Replay({MakeScalarChannel({FromDb(40)}, {FromDb(45)})});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.3);
    const double ceilingDb = ToDb(CreateObject<IrsFdNrLink>()->GetRequiredSinr(UNLIMITED, 1000));
    for (const FrameReport& frame : network.frames)
    {
        for (const UserReport& user : {frame.dl.at(0), frame.ul.at(0)})
        {
            IRS_FD_EXPECT_BETWEEN(ToDb(user.sinr), ceilingDb - 0.1, ceilingDb + 1.5);
        }
    }
    IRS_FD_EXPECT_BETWEEN(network.GetMbps(0, DL), 0.88 * 7.4062, 7.4062);
    IRS_FD_EXPECT_BETWEEN(network.GetMbps(1, UL), 0.88 * 7.4062, 7.4062);
}

void
NoSubBandCarriesMoreThanItsModulation()
{
    // One sub-band of two could carry 20 bits a symbol, were it not for 256-QAM. The other is dead.
    const std::string path = TempFile("two-bands.csv");
    ChannelFileWriter writer(path);
    writer.WriteFrame({MakeScalarChannel({FromDb(65)}, {}), MakeScalarChannel({0}, {})});
    writer.Commit();
    Network network;
    network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
    network.helper.SetReplay(path);
    network.SetSize(1, 0, -45);
    network.AddCell({Vector()});
    network.Saturate(0, DL);
    network.Run(0.1);
    IRS_FD_EXPECT_BETWEEN(network.GetMbps(0, DL), 3, 4);
}

/// The base station plans frame 1 on frame 0's channel, for 9 bit/s/Hz. From then on, there are 4.
void
StartFadingBlock(Network& network, uint32_t maxTries)
{
    network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(1)));
    network.helper.SetBaseStationAttribute("MaxTries", UintegerValue(maxTries));
    network.helper.SetBaseStationAttribute("FeedbackFrames", UintegerValue(5));
    network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
    network.Replay({MakeScalarChannel({511}, {}), MakeScalarChannel({15}, {})});
    network.Run(0.0005);
    network.Saturate(0, DL, 100);
}

void
HarqCombinesTriesAndDeliversInOrder()
{
    Network network;
    StartFadingBlock(network, 4);
    network.Run(0.011);
    IRS_FD_EXPECT(network.GetTally(0, DL).delivered == 0);
    network.Run(0.001);
    IRS_FD_EXPECT(network.GetTally(0, DL).delivered > 20);

    // Tries in frames 1, 6 and 11 gather 4, 8 and then 12 bit/s/Hz.
    for (const uint32_t attempt : {1, 2, 3})
    {
        const FrameReport& frame = network.frames.at(size_t{5} * (attempt - 1));
        IRS_FD_EXPECT(frame.frame == 5 * attempt - 4 && frame.dl.at(0).attempt == attempt);
        IRS_FD_EXPECT(frame.dl.at(0).decoded == (attempt == 3));
    }
    IRS_FD_EXPECT(network.airLosses == 0);
    network.ExpectConservation();
}

void
TheLastFailedTryDropsWithATrace()
{
    Network network;
    StartFadingBlock(network, 2);
    network.Run(0.02);
    // 9 packets of 116 bytes end in the 1124-byte block, and a tenth begins there.
    IRS_FD_EXPECT(network.airLosses == 10);
    IRS_FD_EXPECT(network.GetTally(0, DL).delivered > 30);
    network.ExpectConservation();
}

void
ARetryDoesNotWaitForTheScheduler()
{
    // Once the first user's block has failed, a stronger user takes every frame.
    Network network;
    network.helper.SetScheduler("ns3::irsfd::IrsFdWeightedSumRateScheduler");
    network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(1)));
    network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
    network.Replay({MakeScalarChannel({511, 255}, {}), MakeScalarChannel({63, 255}, {})});
    network.Run(0.0005);
    network.Saturate(0, DL, 100);
    network.Run(0.001);
    network.Saturate(1, DL, 100);
    network.Run(0.02);
    IRS_FD_EXPECT(!network.frames.at(0).dl.at(0).decoded);
    IRS_FD_EXPECT(network.GetTally(0, DL).delivered == 9);
    IRS_FD_EXPECT(network.GetTally(0, DL).longestDelay < MilliSeconds(15));
    network.ExpectConservation();
}

void
AFailedSicStageHurtsTheNext()
{
    // User 0 is decoded first. Its SNR falls from 1000 to 100 after the frame was planned.
    const auto secondSinr = [](double firstSnr) {
        Network network;
        network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(1)));
        network.helper.SetBaseStationAttribute("MaxUlUsers", UintegerValue(2));
        network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
        network.helper.SetScheduler("ns3::irsfd::IrsFdWeightedSumRateScheduler");
        network.Replay({MakeScalarChannel({}, {1000, 50}), MakeScalarChannel({}, {firstSnr, 50})});
        network.Run(0.0005);
        network.Saturate(0, UL);
        network.Saturate(1, UL);
        network.Run(0.001);
        const std::vector<UserReport>& users = network.frames.at(0).ul;
        IRS_FD_EXPECT_NEAR(users.at(0).sinr, firstSnr / 51, 1e-6);
        IRS_FD_EXPECT(users[0].decoded == (firstSnr == 1000) &&
                      users.at(1).decoded == users[0].decoded);
        return users[1].sinr;
    };
    IRS_FD_EXPECT_NEAR(secondSinr(1000), 50, 1e-6);
    IRS_FD_EXPECT_NEAR(secondSinr(100), 50.0 / 101, 1e-6);
}

void
BlerHoldsItsTargetWithPoorCsi()
{
    for (const char* link : {"ns3::irsfd::IrsFdNrLink", "ns3::irsfd::IrsFdShannonLink"})
    {
        const Context context(link);
        Network network;
        network.SetSize(2, 20, -80);
        network.helper.SetLink(link);
        network.helper.SetCsiAttribute("UserError", DoubleValue(0.02));
        network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(2)));
        network.AddCell({{25, 0, 1}, {22, 3, 1}, {-15, 0, 1}}, {}, {0, 3, 0});
        const IrsFdStatistics statistics(network.cells[0], Seconds(0.2));
        network.Saturate(0, DL);
        network.Saturate(1, DL);
        network.Saturate(2, UL);
        network.Run(1.2);
        IRS_FD_EXPECT_BETWEEN(statistics.GetFirstTryBler(), 0.08, 0.12);
        network.ExpectConservation();
    }
}

const Suite SUITE(
    "irs-fd-phy",
    {{"NR thresholds lie between Sionna's and 5G-LENA's", NrThresholdsLieBetweenOtherSimulators},
     {"short NR blocks need more and fall more slowly", ShortNrBlocksNeedMoreAndFallMoreSlowly},
     {"the outer loop finds the quantile", OuterLoopFindsTheQuantile},
     {"the Shannon gap costs what it should", ShannonGapCostsWhatItShould},
     {"no power is spent above the NR ceiling", NoPowerIsSpentAboveTheNrCeiling},
     {"no sub-band carries more than its modulation", NoSubBandCarriesMoreThanItsModulation},
     {"HARQ combines tries and delivers in order", HarqCombinesTriesAndDeliversInOrder},
     {"the last failed try drops with a trace", TheLastFailedTryDropsWithATrace},
     {"a retry does not wait for the scheduler", ARetryDoesNotWaitForTheScheduler},
     {"a failed SIC stage hurts the next", AFailedSicStageHurtsTheNext},
     {"BLER holds its target with poor CSI", BlerHoldsItsTargetWithPoorCsi}});

} // namespace
} // namespace ns3::irsfd::test::phy_suite

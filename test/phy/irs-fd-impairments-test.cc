// SPDX-License-Identifier: GPL-2.0-only

// Each impairment from its attribute to the air, against a closed form that includes the ideal
// setting. The channel's and the solver's own suites test the parts.

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-statistics.h"

namespace ns3::irsfd::test::impairments_suite
{
namespace
{

/// A cell with one antenna each way and elements that reflect nothing yet.
ChannelMatrices
MakeChannel(double dlSnr, double ulSnr, Eigen::Index elements)
{
    const ChannelMatrices direct = MakeScalarChannel({dlSnr}, {ulSnr});
    ChannelMatrices channel = ChannelMatrices::Zero({1, 1, 1, 1, elements});
    channel.hd = direct.hd;
    channel.fd = direct.fd;
    return channel;
}

/// Keep both users of a replayed cell busy, at full power.
void
RunBothWays(Network& network, const std::vector<ChannelMatrices>& channels, double seconds)
{
    network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
    network.Replay(channels);
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(seconds);
}

constexpr Eigen::Index ELEMENTS = 32;
constexpr double HOP_GAIN = 1e-5;
constexpr double PATH_GAIN = HOP_GAIN * HOP_GAIN;
constexpr double LOOP_GAIN = 100 * PATH_GAIN;

/// The mean SI over the power sent, when the surface nulls the loop as the base station sees it.
double
MeasureNull(Network& network)
{
    ChannelMatrices channel = MakeChannel(1e3, 1e6, ELEMENTS);
    channel.gsi(0, 0) = std::sqrt(LOOP_GAIN);
    channel.gr.setConstant(std::sqrt(HOP_GAIN));
    for (Eigen::Index m = 0; m < ELEMENTS; ++m)
    {
        channel.gt(m, 0) = std::polar(std::sqrt(HOP_GAIN), static_cast<double>(m));
    }
    network.helper.SetOptimizerAttribute("Irs", StringValue("si-only"));
    RunBothWays(network, {channel}, 0.6);
    double receivedW = 0;
    double sentW = 0;
    for (const FrameReport& frame : network.frames)
    {
        receivedW += frame.siPowerW;
        sentW += frame.allocation.GetBsPowerW();
    }
    return receivedW / sentW;
}

void
PhaseErrorsFillTheNull()
{
    for (const double degrees : {0.0, 2.0, 30.0})
    {
        const Context context(degrees, " degrees");
        Network network;
        network.helper.SetSurfaceAttribute("PhaseError", DoubleValue(degrees));
        const double scattered = 1 - std::exp(-std::pow(degrees * PI / 180, 2));
        const double floor = ELEMENTS * PATH_GAIN * scattered;
        IRS_FD_EXPECT_NEAR(MeasureNull(network), floor, 0.15 * floor + 1e-9 * LOOP_GAIN);
    }
}

void
EstimationErrorsFillTheNull()
{
    for (const double error : {1e-5, 1e-3})
    {
        const Context context("error ", error);
        Network network;
        network.helper.SetCsiAttribute("SiError", DoubleValue(error));
        // The loop errs, and so do both hops of each reflected path.
        const double floor = error * (LOOP_GAIN + 2 * ELEMENTS * PATH_GAIN);
        IRS_FD_EXPECT_NEAR(MeasureNull(network), floor, 0.15 * floor);
    }
}

void
ASlowSurfaceIsStaleUntilItsTurn()
{
    // The direct path has amplitude 10 and the reflected one 6. In frame 6 the latter changes sign.
    ChannelMatrices before = MakeChannel(100, 100, 1);
    before.gt(0, 0) = 1e-3;
    before.hr(0, 0) = 0.6 * before.hd(0, 0) / 1e-3;
    ChannelMatrices after = before;
    after.hr(0, 0) *= -1;
    std::vector<ChannelMatrices> channels(6, before);
    channels.push_back(after);
    for (const uint32_t period : {1, 4})
    {
        Network network;
        network.helper.SetBaseStationAttribute("ReconfigurationFrames", UintegerValue(period));
        RunBothWays(network, channels, 0.011);
        IRS_FD_EXPECT(network.frames.size() >= 11);
        for (const FrameReport& frame : network.frames)
        {
            const Context context("period ", period, ", frame ", frame.frame);
            const bool stale = period == 4 && (frame.frame == 6 || frame.frame == 7);
            IRS_FD_EXPECT_NEAR(frame.dl.at(0).sinr, stale ? 16 : 256, 1);
            IRS_FD_EXPECT(frame.dl.at(0).decoded);
        }
    }
}

void
BlocksAreSizedOnOldChannelsAndJudgedOnTrueOnes()
{
    std::vector<ChannelMatrices> channels(6, MakeChannel(255, 100, 0));
    channels.push_back(MakeChannel(15, 100, 0));
    for (const uint64_t delay : {0, 2})
    {
        const Context context("delay ", delay);
        Network network;
        network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(delay)));
        RunBothWays(network, channels, 0.008);
        uint64_t fooled = 0;
        for (const FrameReport& frame : network.frames)
        {
            const UserReport& user = frame.dl.at(0);
            if (frame.frame < 6 + delay)
            {
                IRS_FD_EXPECT_NEAR(user.predictedSinr, 255, 1e-3);
                IRS_FD_EXPECT_NEAR(user.sinr, frame.frame < 6 ? 255 : 15, 1e-3);
            }
            fooled += user.attempt > 0 && !user.decoded ? 1 : 0;
        }
        IRS_FD_EXPECT(fooled == delay);
    }
}

void
PilotsCostAirtimeForEachPath()
{
    for (const double pilots : {0.0, 5.0})
    {
        const Context context(pilots, " symbols a path");
        Network network;
        network.helper.SetCsiAttribute("PilotSymbols", DoubleValue(pilots));
        RunBothWays(network, {MakeChannel(255, 255, 9)}, 0.005);
        // Two users and the transmit antenna each sound ten paths. A symbol carries a byte.
        const double symbols = 1000 - 30 * pilots;
        IRS_FD_EXPECT_BETWEEN(network.frames.back().dl.at(0).blockBytes, symbols - 3, symbols);
        IRS_FD_EXPECT_BETWEEN(network.frames.back().ul.at(0).blockBytes, symbols - 3, symbols);
    }
}

void
PrecodingCannotNullTransmitterNoise()
{
    // Opposite signs on the two antennas reach the user and cancel at the receiver.
    ChannelMatrices channel = ChannelMatrices::Zero({2, 1, 1, 1, 0});
    channel.hd << std::sqrt(100 / BS_SNR), -std::sqrt(100 / BS_SNR);
    channel.gsi.setConstant(std::sqrt(1e4 / BS_SNR));
    channel.fd.setConstant(std::sqrt(1e4 / TERMINAL_SNR));
    for (const double evm : {0.0, 0.1})
    {
        const Context context("EVM ", evm);
        Network network;
        network.helper.SetBsPhyAttribute("TxEvm", DoubleValue(evm));
        RunBothWays(network, {channel}, 0.005);
        const FrameReport& frame = network.frames.back();
        IRS_FD_EXPECT_NEAR(frame.ul.at(0).sinr * (1 + 1e4 * evm * evm), 1e4, 100);
        IRS_FD_EXPECT_NEAR(frame.dl.at(0).sinr * (1 + 100 * evm * evm), 200, 2);
    }
}

void
PowersSuitTheTransceiver()
{
    constexpr double DL_SNR = 1e6;
    constexpr double UL_SNR = 1e5;
    constexpr double SI_SNR = 1e7;
    ChannelMatrices channel = MakeChannel(DL_SNR, UL_SNR, 0);
    channel.gsi(0, 0) = std::sqrt(SI_SNR / BS_SNR);
    Problem problem(channel);
    const Allocation unaware = MakeSolver()->Solve(problem).allocation;
    problem.transceiver = {1e-3, 1e-4, 1e-1, 1e-3};

    // The UL disturbs nobody, so only the BS's share of its budget is open.
    double best = 0;
    for (int step = 0; step <= 600; ++step)
    {
        const double share = FromDb(-0.1 * step);
        const double si = 1e-1 * SI_SNR * share;
        const double dl = DL_SNR * share / (1 + 1e-3 * DL_SNR * share);
        const double ul = UL_SNR / (1 + si * (1e-3 + 1e-3) + 1e-4 * (UL_SNR + si * (1 + 1e-3)));
        best = std::max(best, std::log2((1 + dl) * (1 + ul)) / 2);
    }
    IRS_FD_EXPECT_NEAR(Evaluate(problem, MakeSolver()->Solve(problem).allocation).wsr, best, 5e-3);
    IRS_FD_EXPECT(Evaluate(problem, unaware).wsr < 0.8 * best);
}

/// The bit/s/Hz that a UL user's last block carried over sub-bands with these SNRs.
double
MeasureSubBands(Network& network, const std::vector<double>& snrs)
{
    BandMatrices bands;
    bands.reserve(snrs.size());
    for (const double snr : snrs)
    {
        bands.push_back(MakeScalarChannel({}, {snr}));
    }
    const std::string path = TempFile("sub-bands.csv");
    ChannelFileWriter writer(path);
    writer.WriteFrame(bands);
    writer.Commit();
    network.helper.SetReplay(path);
    network.SetSize(1, 0, -100);
    network.AddCell({Vector()});
    network.Saturate(0, UL);
    network.Run(0.003);
    const UserReport& user = network.frames.back().ul.at(0);
    return user.decoded ? user.blockBytes / 125.0 : 0;
}

void
ABlockCarriesTheMeanOfItsSubBands()
{
    for (const auto& [snrs, rate] :
         {std::pair(std::vector<double>{255}, 8.0), {{255, 255, 255}, 8.0}, {{255, 15, 0}, 4.0}})
    {
        Network network;
        IRS_FD_EXPECT_BETWEEN(MeasureSubBands(network, snrs), rate - 0.03, rate);
    }
}

void
AllTogetherLoseNoPacket()
{
    Config::SetDefault("ns3::irsfd::IrsFdChannel::SubBands", UintegerValue(4));
    Network network;
    network.SetSize(1, 400, -55);
    IrsFdHelper& helper = network.helper;
    helper.SetLink("ns3::irsfd::IrsFdNrLink");
    helper.SetSurfaceAttribute("PhaseBits", UintegerValue(2));
    helper.SetSurfaceAttribute("AmplitudeFloor", DoubleValue(0.2));
    helper.SetSurfaceAttribute("PhaseError", DoubleValue(2));
    helper.SetBaseStationAttribute("ReconfigurationFrames", UintegerValue(10));
    helper.SetCsiAttribute("UserError", DoubleValue(1e-2));
    helper.SetCsiAttribute("SiError", DoubleValue(1e-4));
    helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(2)));
    helper.SetCsiAttribute("PilotSymbols", DoubleValue(0.05));
    helper.SetBsPhyAttribute("TxEvm", DoubleValue(0.035));
    helper.SetBsPhyAttribute("RxDynamicRange", DoubleValue(60));
    network.AddCell({{25, 0, 1}, {-15, 0, 1}}, {}, {0, 1, 0});
    const IrsFdStatistics statistics(network.cells[0], Seconds(0.1));
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.8);
    IRS_FD_EXPECT_BETWEEN(statistics.GetFirstTryBler(), 0.07, 0.13);
    IRS_FD_EXPECT(statistics.GetFullDuplexShare() > 0.5);
    IRS_FD_EXPECT(network.GetMbps(0, DL) > 1 && network.GetMbps(1, UL) > 1);
    network.ExpectConservation();
}

const Suite SUITE("irs-fd-impairments",
                  {{"phase errors fill the null", PhaseErrorsFillTheNull},
                   {"estimation errors fill the null", EstimationErrorsFillTheNull},
                   {"a slow surface is stale until its turn", ASlowSurfaceIsStaleUntilItsTurn},
                   {"blocks are sized on old channels and judged on true ones",
                    BlocksAreSizedOnOldChannelsAndJudgedOnTrueOnes},
                   {"pilots cost airtime for each path", PilotsCostAirtimeForEachPath},
                   {"precoding cannot null transmitter noise", PrecodingCannotNullTransmitterNoise},
                   {"powers suit the transceiver", PowersSuitTheTransceiver},
                   {"a block carries the mean of its sub-bands", ABlockCarriesTheMeanOfItsSubBands},
                   {"all together, no packet is lost untraced", AllTogetherLoseNoPacket}});

} // namespace
} // namespace ns3::irsfd::test::impairments_suite

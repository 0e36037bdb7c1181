// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/irs-fd-csi-model.h"
#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"
#include "ns3/string.h"

namespace ns3::irsfd::test::real_surface_suite
{

namespace
{

/// The bench of Tewes et al., "A comprehensive dataset of RIS-based channel measurements in the
/// 5GHz band", VTC 2023-Spring: 16 x 16 binary elements on 400 x 320 mm, 3 m from two horns.
Ptr<IrsFdChannel>
MakeMeasuredBench(const char* qualityFactor)
{
    const double sideM = 3 / std::sqrt(2.0);
    SetDefault("IrsFdChannel::Frequency", "5.375e9");
    SetDefault("IrsFdChannel::Bandwidth", "45e6");
    SetDefault("IrsFdChannel::SubBands", "9");
    SetDefault("IrsFdArrays::TxAntennas", "1");
    SetDefault("IrsFdArrays::RxAntennas", "1");
    SetDefault("IrsFdArrays::SiGain", "-300");
    SetDefault("IrsFdArrays::Separation", "0:" + std::to_string(2 * sideM) + ":0");
    SetDefault("IrsFdSurface::Elements", "256");
    SetDefault("IrsFdSurface::Rows", "16");
    SetDefault("IrsFdSurface::Spacing", "0.401");
    SetDefault("IrsFdSurface::Pattern", "cosine");
    SetDefault("IrsFdSurface::PhaseBits", "1");
    SetDefault("IrsFdSurface::QualityFactor", qualityFactor);
    const Ptr<IrsFdChannel> channel = MakeEmptyChannel();
    channel->AddCell(MakeNode({0, 0, 0}), CreateObject<IrsFdArrays>());
    channel->AddSurface(0, MakeSurface(MakeNode({0, 0, sideM})));
    channel->Configure(0, Eigen::VectorXcd::Ones(256));
    return channel;
}

constexpr size_t CARRIER_BAND = 4; ///< The others lie 5 MHz apart

double
GetSiDb(IrsFdChannel& channel, size_t band)
{
    return ToDb(GetPower(channel.GetBsToBs(0, 0)[band]));
}

void
APlateReflectsAsMeasured()
{
    constexpr double HORNS_AND_AMPLIFIER_DB = 50.47;
    IRS_FD_EXPECT_NEAR(GetSiDb(*MakeMeasuredBench("20"), CARRIER_BAND) + HORNS_AND_AMPLIFIER_DB,
                       -12.57,
                       1);
}

void
ANullIsAsNarrowAsMeasured()
{
    for (const bool resonant : {true, false})
    {
        const auto channel = MakeMeasuredBench(resonant ? "20" : "0");
        const double plateDb = GetSiDb(*channel, CARRIER_BAND);
        Problem carrier(channel->GetMatrices(0, {}, {})[CARRIER_BAND]);
        carrier.elements.phaseBits = 1;
        SolverOptions options;
        options.irs = IrsMode::SI_ONLY;
        channel->Configure(0, MakeSolver("fast", options)->Solve(carrier).allocation.reflection);
        IRS_FD_EXPECT_BETWEEN(plateDb - GetSiDb(*channel, CARRIER_BAND), 44, INFINITY);
        for (const auto& [steps, measuredDb] : {std::pair(1, 28), {2, 22}, {4, 16}})
        {
            for (const int side : {-1, 1})
            {
                const Context context(5 * side * steps, " MHz");
                const double depthDb = plateDb - GetSiDb(*channel, CARRIER_BAND + side * steps);
                IRS_FD_EXPECT_BETWEEN(depthDb,
                                      resonant ? measuredDb - 1.5 : 40,
                                      resonant ? measuredDb + 1.5 : INFINITY);
            }
        }
    }
}

void
AResonatorTurnsAsItsReactanceDoes()
{
    Problem problem(ChannelMatrices::Zero({1, 1, 0, 0, 50}));
    problem.detunings = {0.3};
    const Eigen::VectorXcd commanded = 0.8 * MakePhases(50);
    const Eigen::VectorXcd response = problem.GetResponse(commanded, 0);
    for (Eigen::Index m = 0; m < 50; ++m)
    {
        const double reactance = 0.3 - std::tan(std::arg(commanded[m]) / 2);
        IRS_FD_EXPECT_NEAR(std::abs(response[m] - std::polar(0.8, -2 * std::atan(reactance))),
                           0,
                           1e-12);
    }
}

void
EveryLinkMeetsTheSameResonance()
{
    SetDefault("IrsFdSurface::QualityFactor", "40");
    SetDefault("IrsFdChannel::SubBands", "32");
    const auto channel = MakePaperChannel();
    channel->Configure(0, MakePhases(200));
    const Problem problem = CreateObject<IrsFdCsiModel>()->Estimate(channel, 0, {0}, {});
    const EffectiveChannel edge =
        Combine(problem.bands[0], problem.GetResponse(MakePhases(200), 0));
    IRS_FD_EXPECT(GetMismatch(edge.dl, Combine(problem.bands[0], MakePhases(200)).dl) > 0.01);
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetBsToTerminals(0, {0})[0], edge.dl), 0, 1e-5);
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetBsToBs(0, 0)[0], edge.si), 0, 1e-12);
}

void
OffsetsAreFixedForEachElementAndState()
{
    SetDefault("IrsFdSurface::PhaseBits", "1");
    SetDefault("IrsFdSurface::PhaseOffset", "5");
    SetDefault("IrsFdSurface::Elements", "2000");
    const auto channel = MakePaperChannel();
    const auto getOffsetsDeg = [&](double state) -> Eigen::ArrayXd {
        Advance(MilliSeconds(1));
        channel->Configure(0, Eigen::VectorXcd::Constant(2000, state));
        return (state * channel->GetReflection(0)).array().arg() * 180 / PI;
    };
    const Eigen::ArrayXd first = getOffsetsDeg(1);
    IRS_FD_EXPECT_NEAR(std::sqrt(first.square().mean()), 5, 0.3);
    IRS_FD_EXPECT_NEAR((first * getOffsetsDeg(-1)).mean() / 25, 0, 0.1);
    IRS_FD_EXPECT((first == getOffsetsDeg(1)).all());
}

void
EchoesHaveTheirLevelSpreadAndDrift()
{
    SetDefault("IrsFdChannel::SubBands", "2");
    SetDefault("IrsFdArrays::EchoDoppler", "2");
    double power = 0;
    std::complex<double> acrossBand;
    std::complex<double> overTime;
    constexpr int DROPS = 100;
    for (int stream = 1; stream <= DROPS; ++stream)
    {
        const auto channel = MakePaperChannel({}, stream);
        const BandMatrices plain = channel->GetMatrices(0, {}, {});
        channel->GetArrays(0)->SetAttribute("EchoLevel", StringValue("0.01"));
        channel->Validate();
        const auto getEchoes = [&](size_t band, Time age) -> Eigen::MatrixXcd {
            return channel->GetMatrices(0, {}, {}, age)[band].gsi - plain[band].gsi;
        };
        const Eigen::MatrixXcd echoes = getEchoes(0, Time());
        power += echoes.squaredNorm();
        acrossBand += echoes.conjugate().cwiseProduct(getEchoes(1, Time())).sum();
        overTime += echoes.conjugate().cwiseProduct(getEchoes(0, Seconds(0.1))).sum();
    }
    IRS_FD_EXPECT_NEAR(ToDb(power / (64 * DROPS)), -65, 0.2);
    // Exponential delays of 50 ns over 10 MHz, and Clarke's J0(2 pi x 2 Hz x 0.1 s).
    IRS_FD_EXPECT_NEAR(std::abs(acrossBand) / power, 1 / std::hypot(1, PI), 0.06);
    IRS_FD_EXPECT_NEAR(overTime.real() / power, 0.6425, 0.05);
}

const Suite SUITE(
    "irs-fd-real-surface",
    {{"a plate reflects as measured", APlateReflectsAsMeasured},
     {"a null is as narrow as measured", ANullIsAsNarrowAsMeasured},
     {"a resonator turns as its reactance does", AResonatorTurnsAsItsReactanceDoes},
     {"every link meets the same resonance", EveryLinkMeetsTheSameResonance},
     {"offsets are fixed for each element and state", OffsetsAreFixedForEachElementAndState},
     {"echoes have their level, spread and drift", EchoesHaveTheirLevelSpreadAndDrift}});

} // namespace

} // namespace ns3::irsfd::test::real_surface_suite

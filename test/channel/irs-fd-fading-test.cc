// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::irsfd::test::fading_suite
{
namespace
{

using Complex = std::complex<double>;
using Eigen::MatrixXcd;

/// @return the Bessel function J0, from its integral
double
GetJ0(double x)
{
    double sum = 0;
    for (int n = 0; n < 100; ++n)
    {
        sum += std::cos(x * std::cos(PI * (n + 0.5) / 100));
    }
    return sum / 100;
}

Complex
GetCorrelation(const MatrixXcd& a, const MatrixXcd& b)
{
    return a.cwiseProduct(b.conjugate()).sum() / (a.norm() * b.norm());
}

void
RemoveLineOfSight()
{
    SetDefault("IrsFdGeometricChannel::RicianFactor", "-300");
}

/// A cell with many terminals at one place, and no path loss but that of the first metre.
struct Crowd
{
    explicit Crowd(uint32_t count)
        : terminals(count)
    {
        SetDefault("IrsFdGeometricChannel::DirectExponent", "0");
        SetDefault("IrsFdGeometricChannel::SurfaceExponent", "0");
        SetDefault("IrsFdGeometricChannel::TerminalExponent", "0");
        channel = MakeEmptyChannel();
        AddPaperCell(channel);
        for (uint32_t& terminal : terminals)
        {
            terminal = channel->AddTerminal(MakeNode({20, 0, 1}));
        }
        channel->Validate();
    }

    /// @return the matrices over their mean amplitude, with half of the terminals each way
    ChannelMatrices Get(size_t band = 0) const
    {
        const auto middle = terminals.begin() + static_cast<ptrdiff_t>(terminals.size() / 2);
        ChannelMatrices c =
            channel->GetMatrices(0, {terminals.begin(), middle}, {middle, terminals.end()})[band];
        for (MatrixXcd* matrix : {&c.hd, &c.hr, &c.fd, &c.fr, &c.q})
        {
            *matrix /= std::sqrt(GetPathGain(1, 0));
        }
        return c;
    }

    /// Put every terminal that far from where it started.
    void Displace(const Vector& step) const
    {
        for (const uint32_t terminal : terminals)
        {
            const auto mobility = channel->GetTerminal(terminal)->GetObject<MobilityModel>();
            mobility->SetPosition(Vector(20, 0, 1) + step);
        }
    }

    std::vector<uint32_t> terminals;
    Ptr<IrsFdChannel> channel;
};

/// @return the chance that Rician power of unit mean is below x, as a Poisson mixture of gammas
double
GetRicianCdf(double x, double factor)
{
    const double y = (1 + factor) * x;
    double weight = std::exp(-factor);
    double term = std::exp(-y);
    double gammaCdf = 1 - term;
    double sum = 0;
    for (int n = 1; n < 60; ++n)
    {
        sum += weight * gammaCdf;
        weight *= factor / n;
        term *= y / n;
        gammaCdf -= term;
    }
    return sum;
}

void
LinksAreRician()
{
    SetDefault("IrsFdArrays::TxAntennas", "128");
    SetDefault("IrsFdArrays::RxAntennas", "128");
    const ChannelMatrices c = Crowd(400).Get();
    const double factor = FromDb(3);
    for (const MatrixXcd& matrix : {c.hd, c.hr, c.fd, c.fr, c.q})
    {
        const Eigen::ArrayXXd power = matrix.cwiseAbs2();
        IRS_FD_EXPECT_NEAR(power.mean(), 1, 0.02);
        // The Rician factor by the method of moments.
        const double sight = std::sqrt(2 - power.square().mean() / std::pow(power.mean(), 2));
        IRS_FD_EXPECT_NEAR(ToDb(sight / (1 - sight)), 3, 0.3);
        for (const double x : {0.03, 0.1, 0.3, 1.0, 2.0, 4.0})
        {
            const double expected = GetRicianCdf(x, factor);
            const double spread = std::sqrt(expected * (1 - expected) / 25600);
            IRS_FD_EXPECT_NEAR((power < x).cast<double>().mean(), expected, 4 * spread);
        }
    }
}

void
LoopIsRicianAboutOnes()
{
    SetDefault("IrsFdArrays::TxAntennas", "64");
    SetDefault("IrsFdArrays::RxAntennas", "64");
    const MatrixXcd loop = Crowd(0).Get().gsi / std::sqrt(FromDb(-45));
    const MatrixXcd scatter = loop.array() - std::sqrt(1000.0 / 1001);
    IRS_FD_EXPECT_NEAR(std::abs(scatter.mean()), 0, 2e-3);
    IRS_FD_EXPECT_NEAR(GetPower(scatter) * 1001, 1, 0.06);
    IRS_FD_EXPECT_NEAR(scatter.real().squaredNorm() / scatter.squaredNorm(), 0.5, 0.04);
}

void
LineOfSightIsAPlaneWaveFromRandomAngles()
{
    SetDefault("IrsFdGeometricChannel::RicianFactor", "300");
    const ChannelMatrices c = Crowd(800).Get();
    double alongX = 0;
    double alongY = 0;
    double onArray = 0;
    for (int k = 0; k < 400; ++k)
    {
        const Complex x = c.hr(k, 1) / c.hr(k, 0);
        const Complex y = c.hr(k, 20) / c.hr(k, 0);
        const Complex corner = c.hr(k, 0) * std::pow(x, 19) * std::pow(y, 9);
        IRS_FD_EXPECT_NEAR(std::abs(c.hr(k, 199) - corner), 0, 1e-4);
        alongX += std::pow(std::arg(x) / PI, 2) / 400;
        alongY += std::pow(std::arg(y) / PI, 2) / 400;
        onArray += std::pow(std::arg(c.hd(k, 1) / c.hd(k, 0)) / PI, 2) / 400;
    }
    // A direction cosine is the product of two sines of uniform angles.
    IRS_FD_EXPECT_NEAR(alongX, 0.25, 0.05);
    IRS_FD_EXPECT_NEAR(alongY, 0.25, 0.05);
    IRS_FD_EXPECT_NEAR(onArray, 0.25, 0.05);
    IRS_FD_EXPECT_NEAR(std::abs(c.q.mean()), 0, 0.01);
}

void
EntriesAndLinksAreIndependent()
{
    RemoveLineOfSight();
    const Crowd crowd(200);
    const ChannelMatrices c = crowd.Get();
    // Products of independent entries have the mean square 1, and so do sums of them, once scaled.
    const auto getOverlap = [](const MatrixXcd& rows) {
        MatrixXcd gram = rows * MatrixXcd(rows.adjoint());
        gram.diagonal().setZero();
        return Eigen::MatrixXd(gram.cwiseAbs2() / rows.cols());
    };
    for (const MatrixXcd& rows : {c.hr, MatrixXcd(c.hr.transpose()), c.q})
    {
        const Eigen::MatrixXd overlap = getOverlap(rows);
        IRS_FD_EXPECT_NEAR(overlap.mean(), 0.99, 0.1);
        IRS_FD_EXPECT_BETWEEN(overlap.maxCoeff(), 5, 17);
    }
    // A link's total power varies as much as that of independent entries does.
    const Eigen::ArrayXd totals = c.hr.rowwise().squaredNorm();
    IRS_FD_EXPECT_NEAR((totals - 200).square().mean() / 200, 1, 0.45);
    const ChannelMatrices both = crowd.channel->GetMatrices(0, crowd.terminals, crowd.terminals)[0];
    IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(both.hd, both.fd.transpose())), 0, 0.08);
}

void
AutocorrelationIsJ0()
{
    RemoveLineOfSight();
    const Crowd crowd(200);
    const ChannelMatrices start = crowd.Get();
    for (const Vector& way : {Vector(1, 0, 0), {-0.6, 0.8, 0}, {0, 0, 1}})
    {
        for (const double x : {0.5, 1.5, 2.405, 3.83, 7.0})
        {
            const Context context("along ", way, " by ", x, " radians");
            const double stepM = x * WAVELENGTH_M / (2 * PI);
            crowd.Displace({stepM * way.x, stepM * way.y, stepM * way.z});
            const ChannelMatrices c = crowd.Get();
            const double j0 = GetJ0(x);
            IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(c.hr, start.hr) - j0), 0, 0.025);
            IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(c.fd, start.fd) - j0), 0, 0.11);
            IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(c.q, start.q) - j0 * j0), 0, 0.035);
        }
    }
}

void
MovingSurfaceFadesToo()
{
    RemoveLineOfSight();
    const Crowd crowd(40);
    const ChannelMatrices start = crowd.Get();
    const auto mobility = crowd.channel->GetSurfaces(0)[0]->GetObject<MobilityModel>();
    mobility->SetPosition({1.5 * WAVELENGTH_M / (2 * PI), 0, 5.5});
    IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(crowd.Get().hr, start.hr) - GetJ0(1.5)), 0, 0.05);
    IRS_FD_EXPECT(crowd.Get().hd == start.hd);
}

void
TimeAverageIsUnbiased()
{
    SetDefault("IrsFdSurface::Elements", "8");
    const Crowd crowd(2);
    constexpr int STEPS = 4000;
    Eigen::ArrayXd power = Eigen::ArrayXd::Zero(17);
    for (int step = 0; step < STEPS; ++step)
    {
        const double walkedM = std::pow(step, 1.5); // even steps would alias the Doppler shifts
        crowd.Displace({0.6 * walkedM, 0.8 * walkedM, 0});
        const ChannelMatrices c = crowd.Get();
        power.head(8) += c.hd.row(0).transpose().array().abs2();
        power.segment(8, 8) += c.fr.col(0).array().abs2();
        power[16] += std::norm(c.q(0, 0));
    }
    IRS_FD_EXPECT_NEAR((power / STEPS - 1).abs().maxCoeff(), 0, 0.06);
}

void
FrequencyCorrelationFollowsDelaySpread()
{
    RemoveLineOfSight();
    SetDefault("IrsFdChannel::SubBands", "4");
    const Crowd crowd(100);
    for (const int band : {1, 2})
    {
        const double apartHz = band * 5e6;
        const double delayS = std::hypot(20, 4.5) / SPEED_OF_LIGHT_MPS;
        const Complex expected =
            std::polar(1.0, -2 * PI * apartHz * delayS) / Complex(1, 2 * PI * apartHz * 30e-9);
        IRS_FD_EXPECT_NEAR(std::abs(GetCorrelation(crowd.Get(band).hr, crowd.Get(0).hr) - expected),
                           0,
                           0.04);
    }
}

void
StillEndsDoNotFade()
{
    const auto channel = MakePaperChannel();
    const BandMatrices start = channel->GetMatrices(0, {0, 1}, {2, 3});
    Advance(Seconds(10));
    IRS_FD_EXPECT(GetMismatch(channel->GetMatrices(0, {0, 1}, {2, 3}), start) == 0);
    IRS_FD_EXPECT(GetMismatch(channel->GetMatrices(0, {0, 1}, {2, 3}, Seconds(1)), start) == 0);
}

void
AgeGivesThePast()
{
    const auto channel = MakePaperChannel({1, 2, 0});
    Advance(MilliSeconds(20));
    const BandMatrices past = channel->GetMatrices(0, {0, 1}, {2, 3});
    Advance(MilliSeconds(7));
    IRS_FD_EXPECT_BETWEEN(GetMismatch(channel->GetMatrices(0, {0, 1}, {2, 3}), past), 0.1, 2);
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetMatrices(0, {0, 1}, {2, 3}, MilliSeconds(7)), past),
                       0,
                       FADING_PRECISION);
}

void
QuestionsChangeNothing()
{
    SetDefault("IrsFdSurface::PhaseError", "10");
    const auto quiet = MakePaperChannel({1, 2, 0});
    const auto busy = MakePaperChannel({1, 2, 0});
    AddPaperCell(busy, {80, 0, 0});
    for (uint32_t frame = 0; frame < 20; ++frame)
    {
        Advance(MilliSeconds(1));
        busy->GetMatrices(frame % 2, {frame % 4}, {3, 0}, MilliSeconds(frame % 3));
        busy->Configure(0, MakePhases(200));
        busy->GetBsToBs(1, 0);
        busy->AddTerminal(MakeNode({5, 5, 1}));
    }
    const ChannelMatrices shuffled = busy->GetMatrices(0, {1, 7, 0}, {3, 2})[0];
    IRS_FD_EXPECT_NEAR(
        GetMismatch({shuffled.Select({2, 0}, {1, 0})}, quiet->GetMatrices(0, {0, 1}, {2, 3})),
        0,
        FADING_PRECISION);
    quiet->Configure(0, MakePhases(200));
    IRS_FD_EXPECT(quiet->GetReflection(0) == busy->GetReflection(0));
}

void
SurfaceLeavesOtherDrawsAlone()
{
    const ChannelMatrices with = MakePaperChannel()->GetMatrices(0, {0}, {1})[0];
    const auto bare = MakeEmptyChannel();
    bare->AddTerminal(MakeNode({25, 0, 1}));
    bare->AddTerminal(MakeNode({22, 3, 1}));
    bare->AddCell(MakeNode({0, 0, 3}), CreateObject<IrsFdArrays>());
    const ChannelMatrices c = bare->GetMatrices(0, {0}, {1})[0];
    IRS_FD_EXPECT(c.hd == with.hd && c.fd == with.fd && c.q == with.q && c.gsi == with.gsi);
}

void
SeedFixesTheDraws()
{
    const auto draw = [](int64_t stream) {
        return MakePaperChannel({}, stream)->GetMatrices(0, {0, 1}, {2, 3});
    };
    const BandMatrices first = draw(5);
    Simulator::Destroy();
    IRS_FD_EXPECT(GetMismatch(draw(5), first) == 0);
    IRS_FD_EXPECT_BETWEEN(GetMismatch(draw(6)[0].hr, first[0].hr), 1, 2);

    const auto reassigned = MakePaperChannel({}, 6);
    reassigned->Validate();
    IRS_FD_EXPECT(reassigned->AssignStreams(5) == 1);
    IRS_FD_EXPECT(GetMismatch(reassigned->GetMatrices(0, {0, 1}, {2, 3}), first) == 0);

    const uint64_t run = RngSeedManager::GetRun();
    RngSeedManager::SetRun(run + 1);
    const BandMatrices nextRun = draw(5);
    RngSeedManager::SetRun(run);
    IRS_FD_EXPECT_BETWEEN(GetMismatch(nextRun[0].hr, first[0].hr), 1, 2);
    IRS_FD_EXPECT_BETWEEN(GetMismatch(nextRun[0].gsi, first[0].gsi), 0.02, 0.08);
}

const Suite SUITE(
    "irs-fd-fading",
    {{"far-field links are Rician", LinksAreRician},
     {"the loop is Rician about all ones", LoopIsRicianAboutOnes},
     {"the line of sight is a random plane wave", LineOfSightIsAPlaneWaveFromRandomAngles},
     {"entries and links are independent", EntriesAndLinksAreIndependent},
     {"the autocorrelation is J0", AutocorrelationIsJ0},
     {"a moving surface fades too", MovingSurfaceFadesToo},
     {"the time average is unbiased", TimeAverageIsUnbiased},
     {"frequency correlation follows the delay spread", FrequencyCorrelationFollowsDelaySpread},
     {"ends that stand still do not fade", StillEndsDoNotFade},
     {"an age gives the past", AgeGivesThePast},
     {"earlier questions change nothing", QuestionsChangeNothing},
     {"a surface leaves the other draws alone", SurfaceLeavesOtherDrawsAlone},
     {"the seed and run fix the draws", SeedFixesTheDraws}});

} // namespace
} // namespace ns3::irsfd::test::fading_suite

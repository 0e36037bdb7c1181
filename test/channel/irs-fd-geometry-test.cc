// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/mobility-model.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd::test::geometry_suite
{
namespace
{

using Complex = std::complex<double>;

Complex
GetFreeSpace(const Vector& a, const Vector& b, double frequencyHz = 2.4e9)
{
    const double distanceM = CalculateDistance(a, b);
    return std::polar(WAVELENGTH_M / (4 * PI * distanceM),
                      -2 * PI * distanceM * frequencyHz / SPEED_OF_LIGHT_MPS);
}

/// Where the paper puts an antenna of an array of 8, and an element of 10 rows of 20.
Vector
GetAntenna(int n, double y)
{
    return {(n - 3.5) * WAVELENGTH_M / 2, y, 3};
}

Vector
GetElement(int m)
{
    const int row = m / 20;
    return {(m % 20 - 9.5) * WAVELENGTH_M / 2, (row - 4.5) * WAVELENGTH_M / 2, 5.5};
}

void
UseOneAntenna()
{
    SetDefault("IrsFdArrays::TxAntennas", "1");
    SetDefault("IrsFdArrays::RxAntennas", "1");
}

void
RemoveScattering()
{
    SetDefault("IrsFdGeometricChannel::RicianFactor", "300");
    SetDefault("IrsFdArrays::LoopRicianFactor", "300");
}

void
NearFieldIsSpherical()
{
    SetDefault("IrsFdChannel::SubBands", "5");
    RemoveScattering();
    const BandMatrices bands = MakePaperChannel()->GetMatrices(0, {}, {});
    IRS_FD_EXPECT(bands.size() == 5);
    for (int band = 0; band < 5; ++band)
    {
        const double offsetHz = (band - 2) * 4e6;
        auto expected = ChannelMatrices::Zero({8, 8, 0, 0, 200});
        for (int n = 0; n < 8; ++n)
        {
            for (int m = 0; m < 200; ++m)
            {
                expected.gt(m, n) =
                    GetFreeSpace(GetAntenna(n, -0.1), GetElement(m), 2.4e9 + offsetHz);
                expected.gr(n, m) =
                    GetFreeSpace(GetAntenna(n, 0.1), GetElement(m), 2.4e9 + offsetHz);
            }
            for (int r = 0; r < 8; ++r)
            {
                const Complex path =
                    GetFreeSpace(GetAntenna(n, -0.1), GetAntenna(r, 0.1), offsetHz);
                expected.gsi(r, n) = std::polar(std::pow(10, -45.0 / 20), std::arg(path));
            }
        }
        IRS_FD_EXPECT_NEAR(GetMismatch({bands[band]}, {expected}), 0, 1e-11);
    }
}

void
ReflectedLoopHasKnownStrength()
{
    UseOneAntenna();
    const auto getReachDb = [](const char* elements) {
        SetDefault("IrsFdSurface::Elements", elements);
        const ChannelMatrices c = MakePaperChannel()->GetMatrices(0, {}, {})[0];
        return 2 * ToDb(c.gt.cwiseAbs().col(0).dot(c.gr.cwiseAbs().row(0)));
    };
    IRS_FD_EXPECT_NEAR(getReachDb("200"), -50.2, 0.05);
    IRS_FD_EXPECT_NEAR(getReachDb("250"), -48.4, 0.05);
    IRS_FD_EXPECT_BETWEEN(getReachDb("800"), -41, -40);
    SetDefault("IrsFdSurface::ElementGain", "4.2");
    IRS_FD_EXPECT_NEAR(getReachDb("250"), -40, 0.05);
}

/// @return phases that cancel a SISO loop exactly, each path turned alternately to either side
Eigen::VectorXcd
GetNull(const ChannelMatrices& c)
{
    const Eigen::VectorXcd paths = c.gt.col(0).cwiseProduct(c.gr.row(0).transpose());
    std::array<double, 2> sums{0, 0};
    for (Eigen::Index m = 0; m < paths.size(); ++m)
    {
        sums[m % 2] += std::abs(paths[m]);
    }
    const double loop = std::abs(c.gsi(0, 0));
    const auto getAngle = [loop](double side, double opposite) { // the law of cosines
        return std::acos((loop * loop + side * side - opposite * opposite) / (2 * loop * side));
    };
    const std::array<double, 2> turns{getAngle(sums[0], sums[1]), -getAngle(sums[1], sums[0])};
    Eigen::VectorXcd v(paths.size());
    for (Eigen::Index m = 0; m < paths.size(); ++m)
    {
        v[m] = std::polar(1.0, std::arg(-c.gsi(0, 0) / paths[m]) + turns[m % 2]);
    }
    return v;
}

void
NullIsNarrowband()
{
    UseOneAntenna();
    SetDefault("IrsFdSurface::Elements", "400");
    SetDefault("IrsFdArrays::SiGain", "-55");
    for (const auto& [bandwidth, depthDb] : {std::pair("1e5", 50.0), {"1e6", 30.0}, {"2e7", 4.5}})
    {
        const Context context(bandwidth, " Hz");
        SetDefault("IrsFdChannel::Bandwidth", bandwidth);
        const auto channel = MakePaperChannel();
        const ChannelMatrices flat = channel->GetMatrices(0, {}, {})[0];
        const Eigen::VectorXcd v = GetNull(flat);
        const double loop = GetPower(flat.gsi);
        IRS_FD_EXPECT_NEAR(GetPower(Combine(flat, v).si) / loop, 0, 1e-20);

        const Eigen::MatrixXcd precoder = Eigen::MatrixXcd::Constant(1, 1, 3);
        const double wideband = channel->GetWidebandSiGain(0, v, precoder).value_or(0);
        IRS_FD_EXPECT_NEAR(ToDb(loop / wideband), depthDb, 1);

        channel->SetAttribute("SubBands", UintegerValue(16));
        double residual = 0;
        for (const ChannelMatrices& band : channel->GetMatrices(0, {}, {}))
        {
            residual += GetPower(Combine(band, v).si) / 16;
        }
        IRS_FD_EXPECT_NEAR(ToDb(loop / residual), depthDb, 1);
        IRS_FD_EXPECT_NEAR(ToDb(residual / wideband), 0, 0.05);
    }
}

void
WidebandSiIsPerReceiveAntenna()
{
    SetDefault("IrsFdChannel::Bandwidth", "1");
    SetDefault("IrsFdArrays::RxAntennas", "3");
    const auto channel = MakePaperChannel();
    const Eigen::VectorXcd v = MakePhases(200);
    const Eigen::MatrixXcd precoder = MakePhases(16).reshaped(8, 2);
    const Eigen::MatrixXcd si = Combine(channel->GetMatrices(0, {}, {})[0], v).si;
    const double expected = (si * precoder).squaredNorm() / 3 / 16;
    IRS_FD_EXPECT_NEAR(channel->GetWidebandSiGain(0, v, precoder).value_or(0) / expected, 1, 1e-9);
    IRS_FD_EXPECT(channel->GetWidebandSiGain(0, v, Eigen::MatrixXcd(8, 0)) == 0.0);
}

void
OneSubBandIsTheCarrier()
{
    const BandMatrices flat = MakePaperChannel()->GetMatrices(0, {0, 1}, {2, 3});
    SetDefault("IrsFdChannel::SubBands", "3");
    const BandMatrices wide = MakePaperChannel()->GetMatrices(0, {0, 1}, {2, 3});
    IRS_FD_EXPECT_NEAR(GetMismatch({wide[1]}, flat), 0, FADING_PRECISION);
    IRS_FD_EXPECT_BETWEEN(GetMismatch({wide[0]}, flat), 0.1, 10);
}

void
EachLinkHasItsExponent()
{
    RemoveScattering();
    SetDefault("IrsFdGeometricChannel::TerminalExponent", "3");
    const auto channel = MakePaperChannel();
    channel->AddTerminal(MakeNode({25, 0, 1}));
    const ChannelMatrices c = channel->GetMatrices(0, {0}, {2, 4, 0})[0];
    IRS_FD_EXPECT_NEAR(GetPower(c.hd) / GetPathGain(std::hypot(25, 2), 3.6), 1, 1e-5);
    IRS_FD_EXPECT_NEAR(GetPower(c.hr) / GetPathGain(std::hypot(25, 4.5), 2.2), 1, 1e-5);
    IRS_FD_EXPECT_NEAR(GetPower(c.fd.col(0)) / GetPathGain(std::hypot(15, 2), 3.6), 1, 1e-5);
    IRS_FD_EXPECT_NEAR(GetPower(c.fr.col(0)) / GetPathGain(std::hypot(15, 4.5), 2.2), 1, 1e-5);
    IRS_FD_EXPECT_NEAR(std::norm(c.q(0, 0)) / GetPathGain(10, 3), 1, 1e-5);
    IRS_FD_EXPECT_NEAR(std::norm(c.q(0, 1)) / GetPathGain(1, 3), 1, 1e-5); // no nearer than 1 m
    IRS_FD_EXPECT(c.q(0, 2) == 0.0);
    IRS_FD_EXPECT_NEAR(channel->GetMeanGain(0, 0) / GetPathGain(std::hypot(25, 2), 3.6), 1, 1e-12);
}

void
LineOfSightFollowsGeometry()
{
    RemoveScattering();
    SetDefault("IrsFdGeometricChannel::LineOfSight", "geometry");
    SetDefault("IrsFdChannel::SubBands", "2");
    const auto channel = MakePaperChannel({3, 4, 0});
    Advance(Seconds(0.5));
    const Vector dl(26.5, 2, 1);
    const Vector ul(16.5, 2, 1);
    const ChannelMatrices c = channel->GetMatrices(0, {0}, {2})[0];
    const auto expectPhase = [](Complex actual, const Vector& a, const Vector& b) {
        IRS_FD_EXPECT_NEAR(std::arg(actual / GetFreeSpace(a, b, 2.395e9)), 0, 1e-5);
    };
    for (int n = 0; n < 8; ++n)
    {
        expectPhase(c.hd(0, n), dl, GetAntenna(n, -0.1));
        expectPhase(c.fd(n, 0), ul, GetAntenna(n, 0.1));
    }
    for (int m = 0; m < 200; ++m)
    {
        expectPhase(c.hr(0, m), dl, GetElement(m));
        expectPhase(c.fr(m, 0), ul, GetElement(m));
    }
    expectPhase(c.q(0, 0), dl, ul);
}

void
RandomAnglesKeepTrueDelays()
{
    RemoveScattering();
    SetDefault("IrsFdChannel::SubBands", "2");
    const BandMatrices bands = MakePaperChannel()->GetMatrices(0, {0}, {2});
    const auto expectDelay = [&](Eigen::MatrixXcd ChannelMatrices::* matrix, double distanceM) {
        const Complex turn = std::polar(1.0, -2 * PI * 10e6 * distanceM / SPEED_OF_LIGHT_MPS);
        IRS_FD_EXPECT_NEAR(GetMismatch(bands[1].*matrix, turn * (bands[0].*matrix)), 0, 1e-5);
    };
    expectDelay(&ChannelMatrices::hd, std::hypot(25, 2));
    expectDelay(&ChannelMatrices::fr, std::hypot(15, 4.5));
    expectDelay(&ChannelMatrices::q, 10);
}

void
CosinePatternHasNothingBehind()
{
    const auto getMatrices = [] {
        const auto channel = MakePaperChannel();
        channel->AddTerminal(MakeNode({10, 0, 6}));
        return channel->GetMatrices(0, {0, 4}, {2})[0];
    };
    const ChannelMatrices plain = getMatrices();
    SetDefault("IrsFdSurface::Pattern", "cosine");
    SetDefault("IrsFdSurface::ElementGain", "3");
    const ChannelMatrices c = getMatrices();
    const double peak = PI * FromDb(3); // a square half a wavelength wide has the gain pi
    for (const int m : {0, 57, 199})
    {
        const double cosine = 2.5 / CalculateDistance(GetElement(m), GetAntenna(2, -0.1));
        IRS_FD_EXPECT_NEAR(std::norm(c.gt(m, 2) / plain.gt(m, 2)), peak * cosine, 1e-9);
    }
    IRS_FD_EXPECT_NEAR(GetPower(c.fr) / GetPower(plain.fr), peak * 4.5 / std::hypot(15, 4.5), 1e-9);
    IRS_FD_EXPECT(GetPower(c.hr.row(0)) > 0 && GetPower(plain.hr.row(1)) > 0);
    IRS_FD_EXPECT(GetPower(c.hr.row(1)) == 0);
    IRS_FD_EXPECT(c.hd == plain.hd);

    SetDefault("IrsFdSurface::Normal", "0:0:1");
    const ChannelMatrices away = getMatrices();
    IRS_FD_EXPECT(GetPower(away.gt) == 0 && GetPower(away.gr) == 0 && GetPower(away.fr) == 0);
}

void
RowsSuitTheCount()
{
    for (const auto& [elements, rows] : {std::pair(200U, 10U), {64, 8}, {21, 7}, {13, 1}})
    {
        SetDefault("IrsFdSurface::Elements", std::to_string(elements));
        const auto surface = CreateObject<IrsFdSurface>();
        IRS_FD_EXPECT(surface->GetNRows() == rows);
        IRS_FD_EXPECT(surface->GetElementOffsets(1).size() == elements);
    }
    SetDefault("IrsFdSurface::Elements", "0");
    const ChannelMatrices none = MakePaperChannel()->GetMatrices(0, {0}, {1})[0];
    none.Validate();
    IRS_FD_EXPECT(none.GetDimensions() == Dimensions{8, 8, 1, 1, 0});
}

/// @return a scene of two cells in motion, after turning it about z, then x, and shifting it
Ptr<IrsFdChannel>
MakeTurnedScene(double yawRad, double rollRad, const Vector& shift, double speedMps)
{
    const auto turn = [=](const Vector& p) {
        const Complex xy = Complex(p.x, p.y) * std::polar(1.0, yawRad);
        const Complex yz = Complex(xy.imag(), p.z) * std::polar(1.0, rollRad);
        return Vector(xy.real(), yz.real(), yz.imag());
    };
    const auto place = [&](const Vector& p, double vx, double vy) {
        return MakeNode(turn(p) + shift, turn({vx * speedMps, vy * speedMps, 0}));
    };
    const auto channel = MakeEmptyChannel();
    for (const uint32_t cell : {0U, 1U})
    {
        const auto arrays = CreateObject<IrsFdArrays>();
        arrays->SetAttribute("Axis", VectorValue(turn({1, 0, 0})));
        arrays->SetAttribute("Separation", VectorValue(turn({0, 0.2, 0})));
        channel->AddCell(place({0, 60.0 * cell, 3}, 0.1, 0), arrays);
        for (const double x : {0, 3})
        {
            const auto surface = MakeSurface(place({x, 60.0 * cell, 5.5}, 0, 0.1));
            surface->SetAttribute("Axis", VectorValue(turn({1, 0, 0})));
            surface->SetAttribute("Normal", VectorValue(turn({-x / 10, 0, -1})));
            channel->AddSurface(cell, surface);
        }
    }
    channel->AddTerminal(place({25, 2, 1}, 1, 0));
    channel->AddTerminal(place({-15, 7, 1}, -0.6, 0.8));
    return channel;
}

void
TurningTheSceneChangesNothing()
{
    SetDefault("IrsFdSurface::Elements", "30");
    SetDefault("IrsFdSurface::Pattern", "cosine");
    SetDefault("IrsFdChannel::SubBands", "2");
    for (const char* lineOfSight : {"random", "geometry"})
    {
        SetDefault("IrsFdGeometricChannel::LineOfSight", lineOfSight);
        // Scatterers lie in the horizontal plane, so a scene in motion may only turn about z.
        for (const auto& [rollRad, speedMps] : {std::pair(0.7, 0.0), {0.0, 2.0}})
        {
            const Context context(lineOfSight, " at speed ", speedMps);
            const auto plain = MakeTurnedScene(0, 0, {}, speedMps);
            const auto turned = MakeTurnedScene(2.1, rollRad, {100, -40, 9}, speedMps);
            Advance(Seconds(0.3));
            for (const uint32_t cell : {0U, 1U})
            {
                plain->Configure(cell, MakePhases(60));
                turned->Configure(cell, MakePhases(60));
                IRS_FD_EXPECT_NEAR(GetMismatch(turned->GetMatrices(cell, {0}, {1}),
                                               plain->GetMatrices(cell, {0}, {1})),
                                   0,
                                   1e-5);
            }
            IRS_FD_EXPECT_NEAR(GetMismatch(turned->GetBsToBs(0, 1)[1], plain->GetBsToBs(0, 1)[1]),
                               0,
                               1e-5);
        }
    }
}

void
HalvesMatchTheWhole()
{
    for (const char* lineOfSight : {"random", "geometry"})
    {
        const Context context(lineOfSight);
        SetDefault("IrsFdGeometricChannel::LineOfSight", lineOfSight);
        const auto whole = MakeEmptyChannel();
        AddPaperCell(whole);
        const auto split = MakeEmptyChannel();
        split->AddCell(MakeNode({0, 0, 3}), CreateObject<IrsFdArrays>());
        for (const double side : {-1, 1})
        {
            const auto half = MakeSurface(MakeNode({0, side * 1.25 * WAVELENGTH_M, 5.5}));
            half->SetAttribute("Elements", UintegerValue(100));
            half->SetAttribute("Rows", UintegerValue(5));
            split->AddSurface(0, half);
        }
        for (const auto& channel : {whole, split})
        {
            channel->AddTerminal(MakeNode({25, 0, 1}, {1, 0, 0}));
            channel->AddTerminal(MakeNode({15, 4, 1}, {0, 1, 0}));
            channel->Configure(0, MakePhases(200));
        }
        Advance(Seconds(0.1));
        const BandMatrices a = split->GetMatrices(0, {0}, {1});
        const BandMatrices b = whole->GetMatrices(0, {0}, {1});
        IRS_FD_EXPECT_NEAR(GetMismatch(split->GetBsToBs(0, 0)[0], whole->GetBsToBs(0, 0)[0]),
                           0,
                           1e-12);
        IRS_FD_EXPECT_NEAR(GetMismatch(a[0].gt, b[0].gt), 0, 1e-12);
        // Each half's path loss is measured from its own centre, 16 cm from the whole's.
        IRS_FD_EXPECT_NEAR(GetMismatch(a[0].hr, b[0].hr), 0, 1e-4);
        IRS_FD_EXPECT_NEAR(GetMismatch(a, b), 0, 4e-3);
    }
}

void
NearFieldFollowsMovement()
{
    const auto channel = MakePaperChannel();
    const BandMatrices before = channel->GetMatrices(0, {}, {});
    const auto mobility = channel->GetSurfaces(0)[0]->GetObject<MobilityModel>();
    mobility->SetPosition({0, 0, 6.5});
    const Complex expected = GetFreeSpace(GetAntenna(0, -0.1), GetElement(0) + Vector(0, 0, 1));
    IRS_FD_EXPECT_NEAR(std::abs(channel->GetMatrices(0, {}, {})[0].gt(0, 0) / expected - 1.0),
                       0,
                       1e-11);
    channel->GetBaseStation(0)->GetObject<MobilityModel>()->SetPosition({0, 0, 4});
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetMatrices(0, {}, {}), before), 0, 1e-11);
}

void
CellsHearEachOtherByThreePaths()
{
    RemoveScattering();
    UseOneAntenna();
    SetDefault("IrsFdSurface::Elements", "1");
    SetDefault("IrsFdGeometricChannel::LineOfSight", "geometry");
    SetDefault("IrsFdGeometricChannel::InterCellExponent", "3.5");
    const auto channel = MakePaperChannel();
    AddPaperCell(channel, {30, 40, 0});
    const auto getFar = [](const Vector& a, const Vector& b, double centresM, double exponent) {
        return std::polar(std::sqrt(GetPathGain(centresM, exponent)), std::arg(GetFreeSpace(a, b)));
    };
    const Vector tx(0, -0.1, 3);
    const Vector rx(30, 40.1, 3);
    const Vector first(0, 0, 5.5);
    const Vector second(30, 40, 5.5);
    const auto expectLink = [&](Complex expected) {
        IRS_FD_EXPECT_NEAR(std::abs(channel->GetBsToBs(0, 1)[0](0, 0) / expected - 1.0), 0, 1e-5);
    };
    Complex sum = getFar(tx, rx, 50, 3.5);
    expectLink(sum); // a surface reflects nothing until it is set
    channel->Configure(0, Eigen::VectorXcd::Constant(1, Complex(0, 1)));
    sum += GetFreeSpace(tx, first) * Complex(0, 1) * getFar(first, rx, std::hypot(50, 2.5), 2.2);
    expectLink(sum);
    channel->Configure(1, Eigen::VectorXcd::Constant(1, -0.5));
    sum += getFar(tx, second, std::hypot(50, 2.5), 2.2) * -0.5 * GetFreeSpace(second, rx);
    expectLink(sum);
}

void
EffectiveLinksMatchTheMatrices()
{
    SetDefault("IrsFdChannel::SubBands", "2");
    SetDefault("IrsFdSurface::PhaseError", "20");
    SetDefault("IrsFdArrays::RxAntennas", "3");
    const auto channel = MakePaperChannel();
    AddPaperCell(channel, {50, 0, 0});
    channel->AddSurface(1, MakeSurface(MakeNode({52, 0, 5}, {1, 0, 0})));
    channel->Configure(1, MakePhases(400));
    channel->GetBsToTerminals(1, {0}); // what is remembered from now must not outlast a move
    Advance(MilliSeconds(10));
    const ChannelMatrices c = channel->GetMatrices(1, {0, 3}, {2, 1, 0})[1];
    const EffectiveChannel sum = Combine(c, channel->GetReflection(1));
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetBsToTerminals(1, {0, 3})[1], sum.dl),
                       0,
                       FADING_PRECISION);
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetTerminalsToBs(1, {2, 1, 0})[1], sum.ul),
                       0,
                       FADING_PRECISION);
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetBsToBs(1, 1)[1], sum.si), 0, 1e-12);
    IRS_FD_EXPECT(channel->GetTerminalsToTerminals({2, 1, 0}, {0, 3})[1] == c.q);
    IRS_FD_EXPECT(channel->GetTerminalsToTerminals({0, 3}, {2, 1, 0})[1] == c.q.transpose());
    IRS_FD_EXPECT(c.hr.row(0) == c.fr.col(2).transpose());
    IRS_FD_EXPECT(channel->GetBsToBs(0, 1)[0].rows() == 3 &&
                  channel->GetBsToBs(0, 1)[0].cols() == 8);
}

const Suite SUITE("irs-fd-geometry",
                  {{"the near field is spherical, with true delays", NearFieldIsSpherical},
                   {"the reflected loop has its known strength", ReflectedLoopHasKnownStrength},
                   {"a null tuned at the carrier is narrowband", NullIsNarrowband},
                   {"wideband SI is per receive antenna", WidebandSiIsPerReceiveAntenna},
                   {"one sub-band is the carrier", OneSubBandIsTheCarrier},
                   {"each link has its exponent", EachLinkHasItsExponent},
                   {"the line of sight can follow the geometry", LineOfSightFollowsGeometry},
                   {"random angles keep true delays", RandomAnglesKeepTrueDelays},
                   {"the cosine pattern has nothing behind", CosinePatternHasNothingBehind},
                   {"rows suit the number of elements", RowsSuitTheCount},
                   {"turning the scene changes nothing", TurningTheSceneChangesNothing},
                   {"two halves match the whole surface", HalvesMatchTheWhole},
                   {"the near field follows movement", NearFieldFollowsMovement},
                   {"cells hear each other by three paths", CellsHearEachOtherByThreePaths},
                   {"effective links match the matrices", EffectiveLinksMatchTheMatrices}});

} // namespace
} // namespace ns3::irsfd::test::geometry_suite

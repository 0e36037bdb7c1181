// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/irs-fd-propagation-loss-model.h"
#include "ns3/irs-fd-spectrum-loss-model.h"
#include "ns3/irs-fd-surface-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/pointer.h"
#include "ns3/simple-channel.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::irsfd::test::propagation_suite
{

namespace
{

constexpr double CARRIER_HZ = 5.21e9;
constexpr double LAMBDA_M = SPEED_OF_LIGHT_MPS / CARRIER_HZ;

Ptr<MobilityModel>
At(Ptr<Node> node)
{
    return node->GetObject<MobilityModel>();
}

/// One surface that faces along y, and a link with no direct path unless it is asked for.
struct Rig
{
    Rig(const Vector& centre,
        const Vector& first,
        const Vector& second,
        uint32_t side = 20,
        bool blocked = true)
        : a(MakeNode(first)),
          b(MakeNode(second))
    {
        SetDefault("IrsFdSurface::Elements", std::to_string(side * side));
        SetDefault("IrsFdSurface::Rows", std::to_string(side));
        SetDefault("IrsFdSurface::Normal", "0:1:0");
        surface = MakeSurface(MakeNode(centre));
        controller->AddSurface(surface);
        controller->AssignStreams(1);
        Equip(*model, CARRIER_HZ, blocked);
    }

    void Equip(Object& loss, double frequencyHz, bool blocked) const
    {
        loss.SetAttribute("Frequency", DoubleValue(frequencyHz));
        loss.SetAttribute("Controller", PointerValue(controller));
        if (blocked)
        {
            loss.SetAttribute("DirectModel", StringValue("ns3::MatrixPropagationLossModel"));
        }
    }

    double GetDb(Ptr<Node> other = nullptr) const
    {
        return model->CalcRxPower(0, At(a), At(other ? other : b));
    }

    double GetServedDb() const
    {
        controller->Serve(a, b);
        return GetDb();
    }

    /// The gain with every path in phase, which no setting can pass.
    double GetBoundDb(Ptr<Node> other = nullptr) const
    {
        const auto end = At(other ? other : b);
        return 2 * ToDb(std::abs(model->GetDirectField(At(a), end)) +
                        model->GetCascade(At(a), end).cwiseAbs().sum());
    }

    Ptr<Node> a;
    Ptr<Node> b;
    Ptr<IrsFdSurface> surface;
    Ptr<IrsFdSurfaceController> controller{CreateObject<IrsFdSurfaceController>()};
    Ptr<IrsFdPropagationLossModel> model{CreateObject<IrsFdPropagationLossModel>()};
};

double
GetFarFieldDb(double firstM, double secondM, double elements)
{
    const double areaM2 = LAMBDA_M * LAMBDA_M / (4 * PI);
    return 2 * ToDb(elements * areaM2 / (4 * PI * firstM * secondM));
}

void
TheFarFieldLawHolds()
{
    for (const uint32_t side : {4, 8, 16, 32})
    {
        const Context context("side ", side);
        const Rig rig({0, 0, 0}, {-30, 40, 0}, {60, 80, 0}, side);
        IRS_FD_EXPECT_NEAR(rig.GetServedDb(), GetFarFieldDb(50, 100, side * side), 0.01);
    }
}

void
ThePublishedPlacementsAgree()
{
    // ns3irs: 400 elements 1 m beside a link of 15 m, at 17 dBm.
    IRS_FD_EXPECT_NEAR(17 + Rig({0, -1, 0}, {0, 0, 0}, {15, 0, 0}).GetServedDb(), -48.07, 0.5);
    IRS_FD_EXPECT_NEAR(17 + Rig({7.5, -1, 0}, {0, 0, 0}, {15, 0, 0}).GetServedDb(), -59.68, 0.05);
}

void
FieldsAddAndAreReciprocal()
{
    SetDefault("IrsFdSurface::Pattern", "cosine");
    const Rig rig({2, -1, 0}, {0, 0, 0.3}, {15, 2, 1}, 10, false);
    rig.controller->AddSurface(MakeSurface(MakeNode({12, -2, 0})));
    IRS_FD_EXPECT_NEAR(rig.GetServedDb(), rig.GetBoundDb(), 0.01);
    IRS_FD_EXPECT(rig.model->GetCascade(At(rig.a), At(rig.b)).size() == 200);
    const Ptr<Node> other = MakeNode({-3, 4, 2});
    IRS_FD_EXPECT_NEAR(rig.GetDb(other), rig.model->CalcRxPower(0, At(other), At(rig.a)), 1e-9);
    IRS_FD_EXPECT(rig.model->GetCascade(At(rig.a), At(MakeNode({0, -9, 0}))).isZero(0));
}

void
ItAgreesWithTheGeometricChannel()
{
    for (const char* exponent : {"DirectExponent", "SurfaceExponent"})
    {
        SetDefault(std::string("IrsFdGeometricChannel::") + exponent, "2");
    }
    SetDefault("IrsFdGeometricChannel::LineOfSight", "geometry");
    SetDefault("IrsFdGeometricChannel::RicianFactor", "200");
    SetDefault("IrsFdChannel::Frequency", "5.21e9");
    SetDefault("IrsFdArrays::TxAntennas", "1");
    const Rig rig({1, -2, 0}, {0, -0.1, 0}, {40, 30, 1}, 10, false);
    const Ptr<IrsFdChannel> channel = MakeEmptyChannel();
    channel->AddCell(MakeNode({0, 0, 0}), CreateObject<IrsFdArrays>());
    channel->AddSurface(0, MakeSurface(MakeNode({1, -2, 0})));
    const ChannelMatrices links =
        channel->GetMatrices(0, {channel->AddTerminal(rig.b)}, {}).front();
    const Eigen::VectorXcd cascade = links.hr.transpose().cwiseProduct(links.gt);
    // The channel takes one amplitude for the whole of a far link.
    IRS_FD_EXPECT_BETWEEN(GetMismatch(rig.model->GetCascade(At(rig.a), At(rig.b)), cascade),
                          0,
                          3e-3);
    IRS_FD_EXPECT_NEAR(
        std::abs(rig.model->GetDirectField(At(rig.a), At(rig.b)) / links.hd(0) - 1.0),
        0,
        3e-3);
}

void
WithNoSurfaceItIsTheStockModel()
{
    const auto makeStock = [] {
        const auto stock = CreateObject<LogDistancePropagationLossModel>();
        stock->SetNext(CreateObject<NakagamiPropagationLossModel>());
        return stock;
    };
    const auto alone = makeStock();
    const auto model = CreateObjectWithAttributes<IrsFdPropagationLossModel>(
        "Frequency",
        DoubleValue(CARRIER_HZ),
        "DirectModel",
        PointerValue(makeStock()),
        "Controller",
        PointerValue(CreateObject<IrsFdSurfaceController>()));
    alone->AssignStreams(7);
    model->AssignStreams(7);
    const auto a = At(MakeNode({0, 0, 0}));
    for (const double x : {0.5, 3.0, 70.0, 900.0})
    {
        const auto b = At(MakeNode({x, 0, 0}));
        IRS_FD_EXPECT(model->CalcRxPower(17, a, b) == alone->CalcRxPower(17, a, b));
    }
}

void
HardwareAndHopsCostWhatTheyShould()
{
    const auto getDb = [] { return Rig({0, 0, 0}, {-3.1, 4, 0.7}, {6, 8, 0}, 30).GetServedDb(); };
    const double idealDb = getDb();
    SetDefault("IrsFdSurface::PhaseBits", "1");
    SetDefault("IrsFdSurface::ReflectionLoss", "2");
    IRS_FD_EXPECT_NEAR(getDb() - idealDb, 2 * ToDb(2 / PI) - 2, 0.4);

    const Rig rig({0, 0, 0}, {-30, 40, 0}, {60, 80, 0});
    const double freeDb = rig.GetServedDb();
    const auto hop = CreateObject<LogDistancePropagationLossModel>();
    hop->SetReference(1, 2 * ToDb(4 * PI / LAMBDA_M));
    rig.model->SetAttribute("HopModel", PointerValue(hop));
    IRS_FD_EXPECT_NEAR(rig.GetDb() - freeDb, -ToDb(50 * 100), 1e-6);
}

/// The best gain of the rig's link with another at zero, by Lagrange duality.
double
GetNulledBoundDb(const Rig& rig, Ptr<Node> other)
{
    const auto getPaths = [&](Ptr<Node> end) {
        return std::pair(rig.model->GetDirectField(At(rig.a), At(end)),
                         rig.model->GetCascade(At(rig.a), At(end)));
    };
    const auto wanted = getPaths(rig.b);
    const auto unwanted = getPaths(other);
    double best = 0;
    for (int step = 0; step < 24; ++step)
    {
        const std::complex<double> turn = std::polar(1.0, step * PI / 12);
        const auto getDual = [&](std::complex<double> price) {
            return (turn * wanted.first + price * unwanted.first).real() +
                   (turn * wanted.second + price * unwanted.second).cwiseAbs().sum();
        };
        std::complex<double> price;
        std::complex<double> move = 2;
        for (int trial = 0; trial < 100; ++trial)
        {
            price += getDual(price + move) < getDual(price) ? move : 0;
            move *= std::polar(0.94, 2.4);
        }
        best = std::max(best, getDual(price));
    }
    return 2 * ToDb(best);
}

void
ItServesAndSuppressesAtOnce()
{
    for (const double y : {-7.0, 2.0, 11.0, 25.0})
    {
        const Context context("y ", y);
        const Rig rig({1, -1, 0}, {0, 0, 0}, {-10, 9, 0}, 20, false);
        const Ptr<Node> neighbour = MakeNode({40, y, 1});
        const double plainDb = rig.GetDb(neighbour);
        rig.controller->SetAttribute("LinkBudget", DoubleValue(130));
        rig.controller->Suppress(rig.a, neighbour);
        IRS_FD_EXPECT_BETWEEN(rig.GetDb(neighbour), -INFINITY, plainDb - 45);
        IRS_FD_EXPECT_NEAR(rig.GetServedDb(), GetNulledBoundDb(rig, neighbour), 0.5);
        IRS_FD_EXPECT_BETWEEN(rig.GetDb(neighbour), -INFINITY, plainDb - 45);
    }
}

void
WeightsShareTheSurface()
{
    const Rig rig({0, 0, 0}, {0, 3, 0}, {-10, 10, 0});
    const Ptr<Node> other = MakeNode({10, 10, 3});
    rig.controller->SetSchedule({{Seconds(1), {{rig.a, rig.b, 1}, {rig.a, other, 1}}}});
    // Two beams from one phase-only aperture each keep 2 / pi of the amplitude.
    IRS_FD_EXPECT_NEAR(rig.GetDb() - rig.GetBoundDb(), 2 * ToDb(2 / PI), 0.4);
    IRS_FD_EXPECT_NEAR(rig.GetDb(other) - rig.GetBoundDb(other), 2 * ToDb(2 / PI), 0.4);
    rig.controller->SetSchedule({{Seconds(1), {{rig.a, rig.b, 5}, {rig.a, other, 1}}}});
    IRS_FD_EXPECT(rig.GetDb() > rig.GetDb(other) + 3);
}

struct Aims
{
    void Note(const std::vector<double>& phases, const std::vector<double>& gains)
    {
        times.push_back(Simulator::Now());
        phasesRad = phases;
        gainsDb = gains;
    }

    std::vector<Time> times;
    std::vector<double> phasesRad;
    std::vector<double> gainsDb;
};

void
ItFollowsAMovingNode()
{
    Rig rig({0, 0, 0}, {0, 3, 0}, {0, 0, 0});
    rig.b = MakeNode({-10, 10, 0}, {20, 0, 0});
    Aims aims;
    rig.controller->TraceConnectWithoutContext("Aim", MakeCallback(&Aims::Note, &aims));
    rig.controller->Serve(rig.a, rig.b);
    Advance(MilliSeconds(499));
    IRS_FD_EXPECT(aims.times.size() == 5 && aims.times.back() == MilliSeconds(400));
    IRS_FD_EXPECT(rig.GetDb() < rig.GetBoundDb() - 6);
    Advance(MilliSeconds(1));
    IRS_FD_EXPECT_NEAR(rig.GetDb(), rig.GetBoundDb(), 0.01);
    IRS_FD_EXPECT_NEAR(aims.gainsDb.at(0), rig.GetDb(), 1e-9);
    IRS_FD_EXPECT(aims.phasesRad.size() == 400);
    Simulator::Run(); // It ends, with nothing else to do
}

void
ItFollowsAScheduleOrGivenPhases()
{
    const Rig rig({0, 0, 0}, {0, 3, 0}, {-10, 10, 0}, 10);
    const Ptr<Node> other = MakeNode({10, 10, 0});
    rig.controller->SetSchedule(
        {{MilliSeconds(10), {{rig.a, rig.b}}}, {MilliSeconds(30), {{rig.a, other}}}});
    for (int ms = 0; ms < 100; ms += 5)
    {
        const Context context(ms, " ms");
        const Ptr<Node> served = ms % 40 < 10 ? rig.b : other;
        IRS_FD_EXPECT_NEAR(rig.GetDb(served), rig.GetBoundDb(served), 0.01);
        Advance(MilliSeconds(5));
    }
    const Eigen::VectorXd phasesRad = -rig.model->GetCascade(At(rig.a), At(rig.b)).array().arg();
    rig.controller->SetPhases({phasesRad.data(), phasesRad.data() + phasesRad.size()});
    Advance(MilliSeconds(35));
    IRS_FD_EXPECT_NEAR(rig.GetDb(), rig.GetBoundDb(), 1e-9);
}

void
EachBandHasItsOwnGain()
{
    SetDefault("IrsFdSurface::QualityFactor", "20");
    const Rig rig({3, -6, 0}, {0, 0, 0}, {9, 0, 0}, 30, false);
    const auto twin = CreateObject<IrsFdSpectrumLossModel>();
    rig.Equip(*twin, CARRIER_HZ, false);
    rig.GetServedDb();
    const std::vector<double> bandsHz{5.15e9, 5.17e9, 5.19e9, 5.21e9, 5.26e9};
    const auto sent = Create<SpectrumValue>(Create<SpectrumModel>(bandsHz));
    *sent = 2;
    for (const double x : {9.0, 9.0, 9.5})
    {
        const Vector end(x, 0, 0);
        const auto copy = CreateObject<ConstantPositionMobilityModel>();
        copy->SetPosition(end);
        const Ptr<SpectrumValue> received = twin->Apply(sent, At(rig.a), copy);
        IRS_FD_EXPECT_NEAR(ToDb((*received)[3] / 2), rig.GetDb(MakeNode(end)), 1e-6);
        const std::vector<Vector> offsets = rig.surface->GetElementOffsets(LAMBDA_M);
        for (size_t band = 0; band < bandsHz.size(); ++band)
        {
            const auto hop = [&](double m) {
                return std::polar(LAMBDA_M / (4 * PI * m),
                                  -2 * PI * m * bandsHz[band] / SPEED_OF_LIGHT_MPS);
            };
            std::complex<double> field = hop(x);
            for (size_t m = 0; m < offsets.size(); ++m)
            {
                const Vector element = offsets[m] + Vector(3, -6, 0);
                const double reactance =
                    -std::tan(std::arg(rig.surface->GetReflection()[static_cast<Eigen::Index>(m)]) /
                              2) +
                    40 * (bandsHz[band] / CARRIER_HZ - 1);
                field += hop(element.GetLength()) * hop((element - end).GetLength()) *
                         std::polar(1.0, -2 * std::atan(reactance));
            }
            IRS_FD_EXPECT_NEAR(ToDb((*received)[band] / 2), ToDb(std::norm(field)), 1e-4);
        }
    }
}

void
TwoCarriersShareASurface()
{
    const Rig rig({3, -4, 0}, {0, 0, 0}, {300, 0, 0});
    const auto uplink = CreateObject<IrsFdPropagationLossModel>();
    rig.Equip(*uplink, 0.91 * CARRIER_HZ, true);
    rig.controller->SetAttribute("LinkBudget", DoubleValue(140));
    IRS_FD_EXPECT_BETWEEN(rig.GetServedDb(), rig.GetBoundDb() - 4, rig.GetBoundDb());
    IRS_FD_EXPECT(uplink->CalcRxPower(0, At(rig.b), At(rig.a)) > rig.GetBoundDb() - 4);
}

void
BadSetUpsAreRefusedByName()
{
    const Rig rig({0, 0, 0}, {0, 3, 0}, {-10, 10, 0}, 2);
    const auto& controller = rig.controller;
    IRS_FD_EXPECT_ERROR(controller->AddSurface(MakeSurface(CreateObject<Node>())),
                        "no mobility model");
    const Ptr<IrsFdChannel> channel = MakePaperChannel();
    IRS_FD_EXPECT_ERROR(controller->AddSurface(channel->GetSurfaces(0).at(0)), "belongs to a cell");
    IRS_FD_EXPECT_ERROR(channel->AddSurface(0, rig.surface),
                        "belongs to an IrsFdSurfaceController");
    IRS_FD_EXPECT_ERROR(
        CreateObject<IrsFdPropagationLossModel>()->CalcRxPower(0, At(rig.a), At(rig.b)),
        "Frequency",
        "never set");
    IRS_FD_EXPECT_ERROR(controller->Serve(rig.a, rig.a), "two different nodes");
    IRS_FD_EXPECT_ERROR(controller->Suppress(rig.a, rig.b, -1), "weight");
    IRS_FD_EXPECT_ERROR(controller->SetPhases({0}), "1 phases for 4 elements");
    IRS_FD_EXPECT_ERROR(controller->SetSchedule({{Time(), {}}}), "duration");
    controller->Serve(rig.a, CreateObject<Node>());
    IRS_FD_EXPECT_ERROR(rig.GetDb(), "no mobility model");

    const IrsFdSurfaceHelper helper;
    const auto spectrum = CreateObject<MultiModelSpectrumChannel>();
    IRS_FD_EXPECT_ERROR(helper.Install(CreateObject<SimpleChannel>(), 1e9), "SpectrumChannel");
    IRS_FD_EXPECT_ERROR(helper.Install(spectrum, 1e9), "no PropagationLossModel");
    spectrum->AddPropagationLossModel(CreateObject<FriisPropagationLossModel>());
    IRS_FD_EXPECT_ERROR(helper.Install(spectrum, 0), "frequency");
    helper.InstallPerBand(spectrum, 1e9);
    IRS_FD_EXPECT_ERROR(helper.Install(spectrum, 1e9), "already has surfaces");
}

const Suite SUITE("irs-fd-propagation",
                  {{"the far-field law holds, with the square of the elements",
                    TheFarFieldLawHolds},
                   {"the published placements agree", ThePublishedPlacementsAgree},
                   {"fields add, and are reciprocal", FieldsAddAndAreReciprocal},
                   {"it agrees with the geometric channel", ItAgreesWithTheGeometricChannel},
                   {"with no surface it is the stock model", WithNoSurfaceItIsTheStockModel},
                   {"hardware and hops cost what they should", HardwareAndHopsCostWhatTheyShould},
                   {"it serves and suppresses at once", ItServesAndSuppressesAtOnce},
                   {"weights share the surface", WeightsShareTheSurface},
                   {"it follows a moving node", ItFollowsAMovingNode},
                   {"it follows a schedule or given phases", ItFollowsAScheduleOrGivenPhases},
                   {"each band has its own gain", EachBandHasItsOwnGain},
                   {"two carriers share a surface", TwoCarriersShareASurface},
                   {"bad set-ups are refused by name", BadSetUpsAreRefusedByName}});

} // namespace

} // namespace ns3::irsfd::test::propagation_suite

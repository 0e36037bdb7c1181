// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd::test::channel_setup_suite
{
namespace
{

void
StockModelGivesTheLoss()
{
    const auto getChannel = [] {
        const auto channel = MakePaperChannel({10, 0, 0});
        AddPaperCell(channel, {0, 70, 0});
        return channel;
    };
    const auto stock = getChannel();
    const auto friis = CreateObject<FriisPropagationLossModel>();
    friis->SetFrequency(2.4e9);
    stock->SetAttribute("PropagationLossModel", PointerValue(friis));
    for (const std::string link : {"Direct", "Surface", "Terminal", "InterCell"})
    {
        SetDefault("IrsFdGeometricChannel::" + link + "Exponent", "2");
    }
    const auto freeSpace = getChannel();
    Advance(MilliSeconds(250));
    IRS_FD_EXPECT_NEAR(
        GetMismatch(stock->GetMatrices(1, {0, 1}, {2}), freeSpace->GetMatrices(1, {0, 1}, {2})),
        0,
        1e-12);
    stock->Configure(0, MakePhases(200));
    freeSpace->Configure(0, MakePhases(200));
    IRS_FD_EXPECT_NEAR(GetMismatch(stock->GetBsToBs(0, 1)[0], freeSpace->GetBsToBs(0, 1)[0]),
                       0,
                       1e-12);
}

void
EachClassMayHaveItsOwnModel()
{
    SetDefault("IrsFdGeometricChannel::RicianFactor", "300");
    const auto channel = MakePaperChannel();
    AddPaperCell(channel, {0, 70, 0});
    for (const auto& [name, gainDb] : {std::pair("PropagationLossModel", -10),
                                       {"DirectLossModel", -50},
                                       {"SurfaceLossModel", -60},
                                       {"TerminalLossModel", -70},
                                       {"InterCellLossModel", -80}})
    {
        const auto model = CreateObject<MatrixPropagationLossModel>();
        model->SetDefaultLoss(-gainDb);
        channel->SetAttribute(name, PointerValue(model));
    }
    const ChannelMatrices c = channel->GetMatrices(0, {0}, {2})[0];
    IRS_FD_EXPECT_NEAR(ToDb(GetPower(c.hd)), -50, 1e-4);
    IRS_FD_EXPECT_NEAR(ToDb(GetPower(c.fr)), -60, 1e-4);
    IRS_FD_EXPECT_NEAR(ToDb(GetPower(c.q)), -70, 1e-4);
    IRS_FD_EXPECT_NEAR(ToDb(GetPower(channel->GetBsToBs(0, 1)[0])), -80, 1e-4);
}

Ptr<IrsFdChannel>
MakeShadowedChannel(const Vector& velocity, int64_t stream = 1)
{
    const auto channel = MakePaperChannel(velocity, stream);
    const auto model = CreateObject<RandomPropagationLossModel>();
    model->SetAttribute("Variable", StringValue("ns3::NormalRandomVariable[Mean=70|Variance=64]"));
    channel->SetAttribute("PropagationLossModel", PointerValue(model));
    return channel;
}

void
RandomLossIgnoresTheQuestions()
{
    const auto quiet = MakeShadowedChannel({1, 0, 0});
    const auto busy = MakeShadowedChannel({1, 0, 0});
    const auto still = MakeShadowedChannel({});
    const double first = busy->GetMeanGain(0, 3);
    for (uint32_t step = 1; step <= 25; ++step)
    {
        Advance(MilliSeconds(10));
        busy->GetMatrices(0, {step % 4}, {1});
        busy->Validate();
        IRS_FD_EXPECT((busy->GetMeanGain(0, 3) == first) == (step < 10));
        if (step == 15)
        {
            quiet->AddTerminal(MakeNode({5, 5, 1}));
            busy->AddTerminal(MakeNode({5, 5, 1}));
        }
    }
    IRS_FD_EXPECT_NEAR(
        GetMismatch(busy->GetMatrices(0, {0, 4}, {2, 3}), quiet->GetMatrices(0, {0, 4}, {2, 3})),
        0,
        FADING_PRECISION);
    IRS_FD_EXPECT(still->GetMeanGain(0, 3) == first);
    IRS_FD_EXPECT(still->GetMeanGain(0, 2) != first);
    IRS_FD_EXPECT(MakeShadowedChannel({}, 2)->GetMeanGain(0, 3) != first);
}

void
AttributesTakeEffectAtValidate()
{
    const auto channel = MakePaperChannel();
    const ChannelMatrices before = channel->GetMatrices(0, {0}, {1})[0];
    Config::Set("/NodeList/*/$ns3::irsfd::IrsFdSurface/ElementGain", DoubleValue(20));
    channel->Validate();
    IRS_FD_EXPECT_NEAR(GetMismatch(channel->GetMatrices(0, {0}, {1})[0].gt, 10 * before.gt),
                       0,
                       1e-12);
    // A change of size cannot wait for it.
    channel->GetSurfaces(0)[0]->SetAttribute("Elements", UintegerValue(30));
    IRS_FD_EXPECT(channel->GetMatrices(0, {0}, {1})[0].hr.cols() == 30);
    IRS_FD_EXPECT(channel->GetReflection(0).size() == 30);
}

void
BadAttributesAreNamed()
{
    const std::vector<std::array<std::string, 3>> cases{
        {"IrsFdChannel::Frequency", "0", "Frequency"},
        {"IrsFdChannel::Bandwidth", "-1", "Bandwidth"},
        {"IrsFdChannel::Bandwidth", "5e9", "Bandwidth"},
        {"IrsFdChannel::SubBands", "0", "SubBands"},
        {"IrsFdChannel::SubBands", "257", "SubBands"},
        {"IrsFdChannel::FrameDuration", "0s", "FrameDuration"},
        {"IrsFdArrays::TxAntennas", "0", "TxAntennas"},
        {"IrsFdArrays::RxAntennas", "4000000000", "RxAntennas"},
        {"IrsFdArrays::Spacing", "0", "IrsFdArrays::Spacing"},
        {"IrsFdArrays::Axis", "0:0:0", "IrsFdArrays::Axis"},
        {"IrsFdArrays::Separation", "1e300:1e300:0", "Separation"},
        {"IrsFdArrays::SiGain", "45", "SiGain"},
        {"IrsFdArrays::LoopRicianFactor", "4000", "LoopRicianFactor"},
        {"IrsFdSurface::Elements", "4000000000", "Elements"},
        {"IrsFdSurface::Rows", "7", "does not divide 200"},
        {"IrsFdSurface::Spacing", "-1", "IrsFdSurface::Spacing"},
        {"IrsFdSurface::Normal", "0:0:0", "Normal"},
        {"IrsFdSurface::Axis", "0:0:0", "IrsFdSurface::Axis"},
        {"IrsFdSurface::Normal", "-2:0:0", "parallel"},
        {"IrsFdSurface::ElementGain", "100", "ElementGain"},
        {"IrsFdSurface::PhaseBits", "9", "PhaseBits"},
        {"IrsFdSurface::ReflectionLoss", "-1", "ReflectionLoss"},
        {"IrsFdSurface::AmplitudeFloor", "0", "amplitudeFloor"},
        {"IrsFdSurface::DipSteepness", "0", "dipSteepness"},
        {"IrsFdSurface::PhaseError", "-1", "PhaseError"},
        {"IrsFdGeometricChannel::RicianFactor", "4000", "RicianFactor"},
        {"IrsFdGeometricChannel::DelaySpread", "-1ns", "DelaySpread"},
        {"IrsFdGeometricChannel::DirectExponent", "-1", "DirectExponent"},
        {"IrsFdGeometricChannel::SurfaceExponent", "11", "SurfaceExponent"},
        {"IrsFdGeometricChannel::TerminalExponent", "-1", "TerminalExponent"},
        {"IrsFdGeometricChannel::InterCellExponent", "-1", "InterCellExponent"},
        {"IrsFdGeometricChannel::LossUpdatePeriod", "0s", "LossUpdatePeriod"}};
    for (const auto& [attribute, value, word] : cases)
    {
        const Context context(attribute, "=", value);
        SetDefault(attribute, value);
        const auto channel = MakePaperChannel();
        IRS_FD_EXPECT_ERROR(channel->Validate(), word);
        IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {0}, {1}), word);
        Config::Reset();
    }
    SetDefault("IrsFdSurface::Elements", "100000");
    SetDefault("IrsFdChannel::SubBands", "256");
    IRS_FD_EXPECT_ERROR(MakePaperChannel()->Validate(), "entries");
}

void
BadPlacesAreNamed()
{
    auto channel = MakePaperChannel();
    channel->AddTerminal(CreateObject<Node>());
    IRS_FD_EXPECT_ERROR(channel->Validate(), "terminal 4", "no mobility model");
    channel->GetTerminal(4)->AggregateObject(
        ObjectFactory("ns3::ConstantPositionMobilityModel").Create());
    channel->Validate();
    channel->AddCell(CreateObject<Node>(), CreateObject<IrsFdArrays>());
    IRS_FD_EXPECT_ERROR(channel->Validate(), "base station of cell 1", "no mobility model");

    channel = MakePaperChannel();
    channel->AddSurface(0, CreateObject<IrsFdSurface>());
    IRS_FD_EXPECT_ERROR(channel->Validate(), "surface of cell 0", "no mobility model");

    channel = MakePaperChannel();
    channel->AddSurface(0, MakeSurface(MakeNode({0, 0, 3})));
    IRS_FD_EXPECT_ERROR(channel->Validate(), "antenna of cell 0", "coincide");

    channel = MakePaperChannel();
    channel->AddTerminal(MakeNode({0, NAN, 1}));
    IRS_FD_EXPECT_ERROR(channel->Validate(), "terminal 4", "position");

    channel = MakePaperChannel();
    channel->Validate();
    channel->GetBaseStation(0)->GetObject<MobilityModel>()->SetPosition({0, 0, 5.5});
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {}, {}), "coincide");
}

void
BadAdditionsAreRefused()
{
    const auto channel = MakePaperChannel();
    AddPaperCell(channel, {100, 0, 0});
    const auto surface = channel->GetSurfaces(0)[0];
    IRS_FD_EXPECT_ERROR(channel->AddSurface(0, surface), "already belongs");
    IRS_FD_EXPECT_ERROR(channel->AddSurface(1, surface), "already belongs");
    IRS_FD_EXPECT_ERROR(MakePaperChannel()->AddSurface(0, surface), "already belongs");
    IRS_FD_EXPECT_ERROR(channel->AddSurface(2, CreateObject<IrsFdSurface>()), "no cell 2");
    IRS_FD_EXPECT_ERROR(channel->AddSurface(0, nullptr), "null");
    IRS_FD_EXPECT_ERROR(channel->AddTerminal(channel->GetTerminal(1)), "already a terminal");
    IRS_FD_EXPECT_ERROR(channel->AddTerminal(nullptr), "needs a node");
    IRS_FD_EXPECT_ERROR(channel->AddCell(channel->GetBaseStation(0), channel->GetArrays(0)),
                        "already a base station");
    IRS_FD_EXPECT_ERROR(channel->AddCell(MakeNode({}), nullptr), "arrays");
    channel->Validate();

    SetDefault("IrsFdSurface::PhaseBits", "2");
    channel->AddSurface(1, MakeSurface(MakeNode({100, 5, 5})));
    IRS_FD_EXPECT_ERROR(channel->Validate(), "surfaces of cell 1", "PhaseBits");
}

void
BadQuestionsAreRefused()
{
    const auto channel = MakePaperChannel();
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(1, {}, {}), "no cell 1");
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {4}, {}), "no terminal 4");
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {}, {5}), "no terminal 5");
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {}, {}, Seconds(-1)), "negative");
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, std::vector<uint32_t>(2000), {}), "downlink users");
    IRS_FD_EXPECT_ERROR(channel->GetMeanGain(0, 4), "no terminal 4");
    IRS_FD_EXPECT_ERROR(channel->GetBsToTerminals(0, {4}), "no terminal 4");
    IRS_FD_EXPECT_ERROR(channel->GetTerminalsToBs(3, {0}), "no cell 3");
    IRS_FD_EXPECT_ERROR(channel->GetTerminalsToTerminals({0}, {4}), "no terminal 4");
    IRS_FD_EXPECT_ERROR(channel->GetBsToBs(0, 1), "no cell 1");
    IRS_FD_EXPECT_ERROR(channel->GetDevice(0), "no device 0");
    IRS_FD_EXPECT_ERROR(channel->Configure(0, MakePhases(199)), "199", "200");
    IRS_FD_EXPECT_ERROR(channel->Configure(0, NAN * MakePhases(200)), "not finite");
    IRS_FD_EXPECT_ERROR(channel->GetSurfaces(0)[0]->Configure(MakePhases(3)), "3", "200");
    IRS_FD_EXPECT_ERROR(channel->GetWidebandSiGain(0, MakePhases(3), MakePhases(8)), "3", "200");
    IRS_FD_EXPECT_ERROR(channel->GetWidebandSiGain(0, MakePhases(200), MakePhases(7)), "precoder");

    const auto model = CreateObject<MatrixPropagationLossModel>();
    model->SetDefaultLoss(NAN);
    channel->SetAttribute("DirectLossModel", PointerValue(model));
    channel->Validate();
    IRS_FD_EXPECT_ERROR(channel->GetMeanGain(0, 1), "MatrixPropagationLossModel", "terminal 1");
    model->SetDefaultLoss(UNLIMITED); // as the 3GPP street model gives between two terminals 1 m up
    IRS_FD_EXPECT_ERROR(channel->GetMeanGain(0, 1), "range of validity");
}

void
DestroyReleasesEverything()
{
    const auto channel = MakeShadowedChannel({1, 0, 0});
    const auto device = CreateObject<SimpleNetDevice>();
    channel->AddDevice(device);
    IRS_FD_EXPECT(channel->GetNDevices() == 1 && channel->GetDevice(0) == device);
    const Ptr<IrsFdArrays> arrays = channel->GetArrays(0);
    const Ptr<IrsFdSurface> surface = channel->GetSurfaces(0)[0];
    const Ptr<Node> terminal = channel->GetTerminal(0);
    Advance(MilliSeconds(150));
    channel->GetMatrices(0, {0}, {1});
    Simulator::Destroy();
    IRS_FD_EXPECT(channel->GetReferenceCount() == 1 && device->GetReferenceCount() == 1);
    IRS_FD_EXPECT(arrays->GetReferenceCount() == 1 && surface->GetReferenceCount() == 1);
    IRS_FD_EXPECT(terminal->GetReferenceCount() == 1);
}

const Suite SUITE("irs-fd-channel-setup",
                  {{"a stock model gives the loss", StockModelGivesTheLoss},
                   {"each class of link may have its own model", EachClassMayHaveItsOwnModel},
                   {"random loss does not depend on the questions", RandomLossIgnoresTheQuestions},
                   {"attributes take effect at Validate", AttributesTakeEffectAtValidate},
                   {"bad attributes are named", BadAttributesAreNamed},
                   {"bad places are named", BadPlacesAreNamed},
                   {"bad additions are refused", BadAdditionsAreRefused},
                   {"bad questions are refused", BadQuestionsAreRefused},
                   {"Destroy releases everything", DestroyReleasesEverything}});

} // namespace
} // namespace ns3::irsfd::test::channel_setup_suite

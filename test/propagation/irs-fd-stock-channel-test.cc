// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/buildings-module.h"
#include "ns3/core-module.h"
#include "ns3/irs-fd-spectrum-loss-model.h"
#include "ns3/irs-fd-surface-helper.h"
#include "ns3/spectrum-module.h"
#include "ns3/uniform-planar-array.h"

namespace ns3::irsfd::test::stock_channel_suite
{

namespace
{

constexpr double LINK_CARRIER_HZ = 2.4e9;

/// Keeps each band of all that it receives, in dB.
class Listener : public SpectrumPhy
{
  public:
    explicit Listener(Ptr<Node> node)
        : m_mobility(node->GetObject<MobilityModel>())
    {
    }

    static Ptr<SpectrumModel> GetBands()
    {
        static const auto bands = Create<SpectrumModel>(std::vector<double>{2.37e9, 2.4e9, 2.43e9});
        return bands;
    }

    // Their signatures differ between versions of ns-3, so they cannot say override.
    // NOLINTBEGIN(modernize-use-override)
    void SetDevice(Ptr<NetDevice>)
    {
    }

    Ptr<NetDevice> GetDevice() const
    {
        return nullptr;
    }

    void SetMobility(Ptr<MobilityModel>)
    {
    }

    Ptr<MobilityModel> GetMobility() const
    {
        return m_mobility;
    }

    void SetChannel(Ptr<SpectrumChannel>)
    {
    }

    Ptr<const SpectrumModel> GetRxSpectrumModel() const
    {
        return GetBands();
    }

    Ptr<AntennaModel> GetRxAntenna() const
    {
        return nullptr;
    }

    Ptr<Object> GetAntenna() const
    {
        return array;
    }

    void StartRx(Ptr<SpectrumSignalParameters> signal)
    {
        std::transform(signal->psd->ConstValuesBegin(),
                       signal->psd->ConstValuesEnd(),
                       std::back_inserter(heardDb),
                       [](double psd) { return ToDb(psd); });
    }

    // NOLINTEND(modernize-use-override)

    Ptr<Object> array;
    std::vector<double> heardDb;

  private:
    Ptr<MobilityModel> m_mobility;
};

/// Two radios on a spectrum channel with Nakagami fading.
struct Link
{
    explicit Link(bool fading = true)
    {
        stock->SetNext(fading ? CreateObject<NakagamiPropagationLossModel>() : nullptr);
        stock->AssignStreams(5);
        channel->AddPropagationLossModel(stock);
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        channel->AddRx(sender);
        channel->AddRx(receiver);
        channel->TraceConnectWithoutContext("PathLoss", MakeCallback(&Link::NoteLoss, this));
    }

    ~Link()
    {
        Simulator::Destroy();
    }

    void Install(bool perBand, const Vector& position = {0, 1e6, 0}, uint32_t elements = 1)
    {
        irs.AddSurface(position, "Elements", UintegerValue(elements));
        irs.GetController()->Serve(a, b);
        irs.GetController()->TraceConnectWithoutContext("Aim", MakeCallback(&Link::Ignore, this));
        perBand ? irs.InstallPerBand(channel, LINK_CARRIER_HZ)
                : irs.Install(channel, LINK_CARRIER_HZ);
    }

    void AddFlatLoss(double lossDb) const
    {
        channel->AddSpectrumPropagationLossModel(
            CreateObjectWithAttributes<ConstantSpectrumPropagationLossModel>("Loss",
                                                                             DoubleValue(lossDb)));
    }

    void AddObstacle(double lossDb) const
    {
        channel->AddPropagationLossModel(
            CreateObjectWithAttributes<MatrixPropagationLossModel>("DefaultLoss",
                                                                   DoubleValue(lossDb)));
    }

    /// Send pairs of signals, which are on their way together, through several of the aims.
    void Send()
    {
        for (int n = 0; n < 12; ++n)
        {
            const auto signal = Create<SpectrumSignalParameters>();
            signal->psd = Create<SpectrumValue>(Listener::GetBands());
            *signal->psd = 1;
            signal->txPhy = sender;
            Simulator::Schedule(MilliSeconds(n / 2 * 60),
                                &SpectrumChannel::StartTx,
                                channel,
                                signal);
        }
        Simulator::Run();
    }

    /// What was received, and then what the channel traced.
    std::vector<double> GetRecord() const
    {
        std::vector<double> record = receiver->heardDb;
        record.insert(record.end(), lossesDb.begin(), lossesDb.end());
        return record;
    }

    void NoteLoss(Ptr<const SpectrumPhy>, Ptr<const SpectrumPhy>, double lossDb)
    {
        lossesDb.push_back(lossDb);
    }

    void Ignore(const std::vector<double>&, const std::vector<double>&)
    {
    }

    Ptr<Node> a = MakeNode({0, 0, 10});
    Ptr<Node> b = MakeNode({40, 0, 2});
    Ptr<Listener> sender = CreateObject<Listener>(a);
    Ptr<Listener> receiver = CreateObject<Listener>(b);
    Ptr<PropagationLossModel> stock = CreateObject<LogDistancePropagationLossModel>();
    Ptr<SpectrumChannel> channel = CreateObject<MultiModelSpectrumChannel>();
    IrsFdSurfaceHelper irs;
    std::vector<double> lossesDb;
};

using Step = std::function<void(Link&)>;

void
ExpectSameRecord(const std::vector<double>& actual, const std::vector<double>& expected)
{
    IRS_FD_EXPECT(actual.size() == expected.size() && expected.size() > 12);
    for (size_t n = 0; n < std::min(actual.size(), expected.size()); ++n)
    {
        IRS_FD_EXPECT_NEAR(actual[n], expected[n], 1e-3);
    }
}

/// A negligible surface changes nothing, before or after any of some steps.
void
ExpectNoChange(const std::vector<Step>& steps)
{
    const auto run = [&](size_t place, bool perBand) {
        Link link;
        for (size_t n = 0; n <= steps.size(); ++n)
        {
            if (n == place)
            {
                link.Install(perBand);
            }
            n < steps.size() ? steps[n](link) : link.Send();
        }
        return link.GetRecord();
    };
    const std::vector<double> stock = run(SIZE_MAX, false);
    for (size_t place = 0; place <= steps.size(); ++place)
    {
        for (const bool perBand : {false, true})
        {
            const Context context("installed before step ", place, ", per band ", perBand);
            ExpectSameRecord(run(place, perBand), stock);
        }
    }
}

void
OtherModelsKeepTheirEffect()
{
    ExpectNoChange({[](Link& link) { link.AddFlatLoss(3); },
                    [](Link& link) { link.AddObstacle(7); },
                    [](Link& link) { link.AddFlatLoss(11); }});
    ExpectNoChange({[](Link& link) { link.Send(); }, [](Link& link) { link.AddFlatLoss(3); }});
    // Fading takes some of the signals beyond this.
    ExpectNoChange({[](Link& link) { link.channel->SetAttribute("MaxLossDb", DoubleValue(96)); }});
}

#ifdef PHASED_ARRAY_SPECTRUM_PROPAGATION_LOSS_MODEL_H
void
AddPhasedArrays(Link& link)
{
    const auto model = CreateObject<ThreeGppSpectrumPropagationLossModel>();
    model->SetChannelModelAttribute("Frequency", DoubleValue(LINK_CARRIER_HZ));
    model->SetChannelModelAttribute("Scenario", StringValue("UMi-StreetCanyon"));
    model->SetChannelModelAttribute("ChannelConditionModel",
                                    PointerValue(CreateObject<NeverLosChannelConditionModel>()));
    DynamicCast<ThreeGppChannelModel>(model->GetChannelModel())->AssignStreams(20);
    link.channel->AddPhasedArraySpectrumPropagationLossModel(model);
    for (const Ptr<Listener>& radio : {link.sender, link.receiver})
    {
        const auto array = CreateObject<UniformPlanarArray>();
        array->SetBeamformingVector(array->GetBeamformingVector(Angles(0.3, 1.4)));
        radio->array = array;
    }
}
#endif

void
PhasedArraysKeepTheirEffect()
{
#ifdef PHASED_ARRAY_SPECTRUM_PROPAGATION_LOSS_MODEL_H
    ExpectNoChange({AddPhasedArrays});
#else
    ExpectNoChange({});
#endif
}

void
BandsHaveTheirGainsUnderOtherModels()
{
    const auto run = [](bool surfaceFirst) {
        Link link(false);
        link.stock->SetAttribute("Exponent", DoubleValue(1.5)); // So both paths count
        const Step install = [](Link& own) { own.Install(true, {2, -9, 10}, 400); };
        const Step others = [](Link& own) {
            own.AddObstacle(10);
            own.AddFlatLoss(3);
        };
        (surfaceFirst ? install : others)(link);
        (surfaceFirst ? others : install)(link);
        link.Send();

        const auto whole = CreateObject<IrsFdSpectrumLossModel>();
        PointerValue direct;
        link.channel->GetPropagationLossModel()->GetAttribute("DirectModel", direct);
        whole->SetAttribute("Frequency", DoubleValue(LINK_CARRIER_HZ));
        whole->SetAttribute("DirectModel", direct);
        whole->SetAttribute("Controller", PointerValue(link.irs.GetController()));
        const auto flat = Create<SpectrumValue>(Listener::GetBands());
        *flat = 1;
        const auto gains =
            whole->Apply(flat, link.sender->GetMobility(), link.receiver->GetMobility());
        for (size_t band = 0; band < 3; ++band)
        {
            IRS_FD_EXPECT_NEAR(link.receiver->heardDb.at(band), ToDb((*gains)[band]) - 3, 0.01);
        }
        IRS_FD_EXPECT_NEAR(link.lossesDb.at(0), -ToDb((*gains)[1]), 0.01);
        IRS_FD_EXPECT(link.receiver->heardDb[1] > link.receiver->heardDb[0] + 1);
        return link.GetRecord();
    };
    ExpectSameRecord(run(true), run(false));
}

void
LaterStreamsKeepTheirNumbers()
{
    const uint64_t before = RngSeedManager::GetNextStreamIndex();
    Link link(false);
    link.Install(true);
    link.Send();
    IRS_FD_EXPECT(RngSeedManager::GetNextStreamIndex() == before + 1);
}

void
ShadowingIsNulledFromTheFirstSignal()
{
    Link link(false);
    BuildingsHelper::Install(NodeContainer(link.a, link.b));
    link.channel->SetAttribute("PropagationLossModel",
                               StringValue("ns3::OhBuildingsPropagationLossModel"));
    link.channel->GetPropagationLossModel()->AssignStreams(3);
    link.irs.AddSurface({1, -1, 10}, "Elements", UintegerValue(400));
    link.irs.GetController()->SetAttribute("LinkBudget", DoubleValue(160));
    link.irs.GetController()->Suppress(link.a, link.b);
    const Ptr<PropagationLossModel> shadowed = link.channel->GetPropagationLossModel();
    link.irs.Install(link.channel, LINK_CARRIER_HZ);
    link.Send();
    const double plainDb =
        shadowed->CalcRxPower(0, link.sender->GetMobility(), link.receiver->GetMobility());
    IRS_FD_EXPECT_BETWEEN(-link.lossesDb.at(0), -INFINITY, plainDb - 30);
}

void
MisusedModelsAreNamed()
{
    const auto ask = [](Ptr<PropagationLossModel> direct, Ptr<PropagationLossModel> hop) {
        Link link(false);
        BuildingsHelper::Install(NodeContainer(link.a, link.b));
        link.channel->SetAttribute("PropagationLossModel", PointerValue(direct));
        link.irs.SetHopModel(hop);
        link.Install(false);
        link.channel->GetPropagationLossModel()->CalcRxPower(0,
                                                             link.sender->GetMobility(),
                                                             link.receiver->GetMobility());
    };
    const auto friis = CreateObject<FriisPropagationLossModel>();
    IRS_FD_EXPECT_ERROR(ask(friis, CreateObject<HybridBuildingsPropagationLossModel>()),
                        "the surface on node 2",
                        "BuildingsHelper");
    IRS_FD_EXPECT_ERROR(ask(CreateObject<FixedRssLossModel>(), friis), "FixedRssLossModel");
    IRS_FD_EXPECT_ERROR(ask(friis, CreateObject<FixedRssLossModel>()), "FixedRssLossModel");
    IRS_FD_EXPECT_ERROR(ask(CreateObject<ItuR1238PropagationLossModel>(), friis),
                        "in one building");
}

const Suite SUITE(
    "irs-fd-stock-channel",
    {{"other models keep their effect, in any order", OtherModelsKeepTheirEffect},
     {"phased arrays keep their effect", PhasedArraysKeepTheirEffect},
     {"bands have their gains under other models", BandsHaveTheirGainsUnderOtherModels},
     {"later streams keep their numbers", LaterStreamsKeepTheirNumbers},
     {"shadowing is nulled from the first signal", ShadowingIsNulledFromTheFirstSignal},
     {"misused models are named", MisusedModelsAreNamed}});

} // namespace

} // namespace ns3::irsfd::test::stock_channel_suite

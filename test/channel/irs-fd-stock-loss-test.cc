// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/building.h"
#include "ns3/buildings-helper.h"
#include "ns3/channel-condition-model.h"
#include "ns3/double.h"
#include "ns3/itu-r-1238-propagation-loss-model.h"
#include "ns3/jakes-propagation-loss-model.h"
#include "ns3/mobility-model.h"
#include "ns3/node-container.h"
#include "ns3/node-list.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3::irsfd::test::stock_loss_suite
{

namespace
{

Ptr<IrsFdChannel>
MakeChannelWith(Ptr<PropagationLossModel> model)
{
    const Ptr<IrsFdChannel> channel = MakePaperChannel();
    // Jakes' model holds references to itself until it is disposed of.
    Simulator::ScheduleDestroy(&Object::Dispose, model);
    channel->SetAttribute("PropagationLossModel", PointerValue(model));
    return channel;
}

void
EveryModelWorksOrIsRefusedByName()
{
    std::set<std::string> working;
    for (uint32_t n = 0; n < TypeId::GetRegisteredN(); ++n)
    {
        const TypeId type = TypeId::GetRegistered(n);
        if (!type.IsChildOf(PropagationLossModel::GetTypeId()) || !type.HasConstructor())
        {
            continue;
        }
        for (const bool inBuilding : {false, true})
        {
            const Context context(type.GetName(), inBuilding ? " in a building" : "");
            const auto model = ObjectFactory(type.GetName()).Create<PropagationLossModel>();
            PointerValue condition;
            if (model->GetAttributeFailSafe("ChannelConditionModel", condition) &&
                !condition.GetObject())
            {
                // Without one, ns-3 itself crashes when it disposes of the model.
                model->SetAttribute(
                    "ChannelConditionModel",
                    PointerValue(ObjectFactory("ns3::BuildingsChannelConditionModel").Create()));
            }
            const Ptr<IrsFdChannel> channel = MakeEmptyChannel();
            channel->SetAttribute("PropagationLossModel", PointerValue(model));
            AddPaperCell(channel);
            channel->AddTerminal(MakeNode({25, 0, 1.5}));
            channel->AddTerminal(MakeNode({-15, 0, 1.5}));
            if (inBuilding)
            {
                CreateObject<Building>()->SetBoundaries(Box(-99, 99, -99, 99, 0, 9));
                BuildingsHelper::Install(NodeContainer::GetGlobal());
            }
            bool valid = false;
            try
            {
                channel->Validate();
                valid = true;
            }
            catch (const Error& error)
            {
                IRS_FD_EXPECT(std::string(error.what()).find(type.GetName()) == 0);
            }
            if (valid)
            {
                channel->GetMatrices(0, {0}, {1}).front().Validate();
                working.insert(type.GetName());
            }
            Simulator::Destroy();
            model->Dispose();
        }
    }
    for (const char* name : {"Friis", "OkumuraHata", "ThreeGppUma", "HybridBuildings"})
    {
        IRS_FD_EXPECT(working.count(std::string("ns3::") + name + "PropagationLossModel") == 1);
    }
    IRS_FD_EXPECT(working.count("ns3::FixedRssLossModel") == 0);
}

void
ASurfaceWithNoBuildingInformationIsNamed()
{
    const auto channel = MakeChannelWith(
        ObjectFactory("ns3::OhBuildingsPropagationLossModel").Create<PropagationLossModel>());
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if (!(*node)->GetObject<IrsFdSurface>())
        {
            BuildingsHelper::Install(*node);
        }
    }
    IRS_FD_EXPECT_ERROR(channel->Validate(), "surface", "BuildingsHelper::Install");
}

void
AnIndoorModelNeedsOneBuilding()
{
    CreateObject<Building>()->SetBoundaries(Box(-99, 99, -99, 99, 0, 9));
    const auto channel = MakeChannelWith(CreateObject<ItuR1238PropagationLossModel>());
    BuildingsHelper::Install(NodeContainer::GetGlobal());
    IRS_FD_EXPECT_BETWEEN(ToDb(channel->GetMeanGain(0, 0)), -120, -40);
    const Ptr<Node> outside = MakeNode({200, 0, 1});
    BuildingsHelper::Install(outside);
    channel->AddTerminal(outside);
    IRS_FD_EXPECT_ERROR(channel->Validate(), "ItuR1238", "terminal 4", "one building");
}

void
ALinkThatNobodyNeedsEndsNothing()
{
    const auto chain =
        ObjectFactory("ns3::Kun2600MhzPropagationLossModel").Create<PropagationLossModel>();
    chain->SetNext(CreateObject<RandomPropagationLossModel>());
    const auto channel = MakeChannelWith(chain);
    channel->AddTerminal(MakeNode({9, 9, 1}));
    channel->AddTerminal(MakeNode({9, 9, 1}));
    IRS_FD_EXPECT(channel->GetMatrices(0, {4, 5}, {0}).front().hd.norm() > 0);
    IRS_FD_EXPECT_ERROR(channel->GetMatrices(0, {4}, {5}), "Kun2600", "terminal 4");
}

void
JakesFadesWhileNodesStand()
{
    const auto channel = MakeChannelWith(CreateObject<JakesPropagationLossModel>());
    const double before = channel->GetMeanGain(0, 0);
    Advance(MilliSeconds(150));
    IRS_FD_EXPECT(channel->GetMeanGain(0, 0) != before);
}

void
RandomModelsLetARunEnd()
{
    MakeChannelWith(CreateObject<NakagamiPropagationLossModel>());
    MakeChannelWith(CreateObject<NakagamiPropagationLossModel>());
    Simulator::Run();
    IRS_FD_EXPECT(Simulator::Now() <= MilliSeconds(200));
}

void
AFarSurfaceTakesTheModelsLoss()
{
    for (const double distanceM : {9.0, 300.0})
    {
        const Ptr<IrsFdChannel> channel = MakeEmptyChannel();
        const auto model = CreateObject<MatrixPropagationLossModel>();
        model->SetDefaultLoss(123);
        channel->SetAttribute("SurfaceLossModel", PointerValue(model));
        channel->AddCell(MakeNode({0, 0, 3}), CreateObject<IrsFdArrays>());
        channel->AddSurface(0, MakeSurface(MakeNode({0, 0, 3 + distanceM})));
        channel->AddTerminal(MakeNode({20, 0, 1}));
        const double hopDb = distanceM < 10 ? ToDb(GetPathGain(distanceM, 2)) : -123;
        const ChannelMatrices links = channel->GetMatrices(0, {}, {}).front();
        IRS_FD_EXPECT_NEAR(ToDb(GetPower(links.gt)), hopDb, 0.05);
        IRS_FD_EXPECT_NEAR(ToDb(GetPower(links.gr)), hopDb, 0.05);
        IRS_FD_EXPECT_NEAR(ToDb(channel->GetMeanElementGains(0, 0).mean()), hopDb - 123, 0.05);
    }
}

const Suite SUITE("irs-fd-stock-loss",
                  {{"every model works or is refused by name", EveryModelWorksOrIsRefusedByName},
                   {"a surface with no building information is named",
                    ASurfaceWithNoBuildingInformationIsNamed},
                   {"an indoor model needs one building", AnIndoorModelNeedsOneBuilding},
                   {"a link that nobody needs ends nothing", ALinkThatNobodyNeedsEndsNothing},
                   {"Jakes fades while nodes stand", JakesFadesWhileNodesStand},
                   {"random models let a run end", RandomModelsLetARunEnd},
                   {"a far surface takes the model's loss", AFarSurfaceTakesTheModelsLoss}});

} // namespace

} // namespace ns3::irsfd::test::stock_loss_suite

// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-helper.h"

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-geometric-channel.h"
#include "ns3/irs-fd-replay-channel.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::irsfd
{

namespace
{

/// A part given as an attribute's value would be one object, shared by every device made.
void
AddPart(Ptr<IrsFdNetDevice> device,
        const char* name,
        const ObjectFactory& factory,
        const char* setter)
{
    PointerValue given;
    device->GetAttribute(name, given);
    Require(!given.GetObject(),
            "IrsFdHelper makes each device's ",
            name,
            " itself; call its ",
            setter,
            " instead of setting that attribute");
    device->SetAttribute(name, PointerValue(factory.Create()));
}

} // namespace

IrsFdHelper::IrsFdHelper()
    : m_baseStation("ns3::irsfd::IrsFdBsNetDevice"),
      m_arrays("ns3::irsfd::IrsFdArrays"),
      m_surface("ns3::irsfd::IrsFdSurface"),
      m_csi("ns3::irsfd::IrsFdCsiModel"),
      m_optimizer("ns3::irsfd::IrsFdOptimizer"),
      m_scheduler("ns3::irsfd::IrsFdProportionalFairScheduler"),
      m_link("ns3::irsfd::IrsFdShannonLink"),
      m_bsPhy("ns3::irsfd::IrsFdBsPhy"),
      m_terminalPhy("ns3::irsfd::IrsFdTerminalPhy"),
      m_queue("ns3::irsfd::IrsFdTxQueue")
{
}

void
IrsFdHelper::SetChannel(Ptr<IrsFdChannel> channel)
{
    m_channel = channel ? channel->GetShared() : nullptr;
}

Ptr<IrsFdChannel>
IrsFdHelper::GetChannel()
{
    if (!m_channel)
    {
        m_channel = CreateObject<IrsFdGeometricChannel>();
    }
    return m_channel;
}

Dimensions
IrsFdHelper::SetReplay(const std::string& path)
{
    const auto replay = CreateObjectWithAttributes<IrsFdReplayChannel>("File", StringValue(path));
    const Dimensions size = replay->GetFileDimensions();
    m_channel = replay;
    m_arrays.Set("TxAntennas",
                 UintegerValue(size.txAntennas),
                 "RxAntennas",
                 UintegerValue(size.rxAntennas));
    m_surface.Set("Elements", UintegerValue(size.elements), "Rows", UintegerValue(0));
    return size;
}

void
IrsFdHelper::SetBaseStationAttribute(const std::string& name, const AttributeValue& value)
{
    m_baseStation.Set(name, value);
}

void
IrsFdHelper::SetArraysAttribute(const std::string& name, const AttributeValue& value)
{
    m_arrays.Set(name, value);
}

void
IrsFdHelper::SetSurfaceAttribute(const std::string& name, const AttributeValue& value)
{
    m_surface.Set(name, value);
}

void
IrsFdHelper::SetCsiAttribute(const std::string& name, const AttributeValue& value)
{
    m_csi.Set(name, value);
}

void
IrsFdHelper::SetOptimizerAttribute(const std::string& name, const AttributeValue& value)
{
    m_optimizer.Set(name, value);
}

void
IrsFdHelper::SetBsPhyAttribute(const std::string& name, const AttributeValue& value)
{
    m_bsPhy.Set(name, value);
}

void
IrsFdHelper::SetTerminalPhyAttribute(const std::string& name, const AttributeValue& value)
{
    m_terminalPhy.Set(name, value);
}

void
IrsFdHelper::SetQueueAttribute(const std::string& name, const AttributeValue& value)
{
    m_queue.Set(name, value);
}

NetDeviceContainer
IrsFdHelper::Install(Ptr<Node> baseStation,
                     const NodeContainer& surfaces,
                     const NodeContainer& terminals)
{
    Require(terminals.GetN() <= IrsFdBsNetDevice::MAX_TERMINALS,
            "a cell has ",
            terminals.GetN(),
            " terminals; the limit is ",
            IrsFdBsNetDevice::MAX_TERMINALS);
    const Ptr<IrsFdBsNetDevice> device = m_baseStation.Create<IrsFdBsNetDevice>();
    UintegerValue room;
    device->GetAttribute("MaxTerminals", room);
    device->SetAttribute("MaxTerminals",
                         UintegerValue(std::max<uint64_t>(room.Get(), terminals.GetN())));
    SetUpCell(device, baseStation, surfaces);

    const NetDeviceContainer terminalDevices = InstallTerminals(terminals);
    for (auto terminal = terminalDevices.Begin(); terminal != terminalDevices.End(); ++terminal)
    {
        device->Attach(DynamicCast<IrsFdTerminalNetDevice>(*terminal));
    }
    return {NetDeviceContainer(device), terminalDevices};
}

Ptr<IrsFdBsNetDevice>
IrsFdHelper::InstallBaseStation(Ptr<Node> node, const NodeContainer& surfaces)
{
    const Ptr<IrsFdBsNetDevice> device = m_baseStation.Create<IrsFdBsNetDevice>();
    SetUpCell(device, node, surfaces);
    return device;
}

void
IrsFdHelper::SetUpCell(Ptr<IrsFdBsNetDevice> device, Ptr<Node> node, const NodeContainer& surfaces)
{
    const Ptr<IrsFdChannel> channel = GetChannel();
    AddPart(device, "Arrays", m_arrays, "SetArraysAttribute");
    AddPart(device, "Csi", m_csi, "SetCsiAttribute");
    AddPart(device, "Optimizer", m_optimizer, "SetOptimizerAttribute");
    AddPart(device, "Scheduler", m_scheduler, "SetScheduler");
    AddPart(device, "Link", m_link, "SetLink");
    Equip(device, node, m_bsPhy);
    device->SetChannel(channel);
    if (m_coordinator && !channel->GetObject<IrsFdCoordinator>())
    {
        channel->AggregateObject(m_coordinator->Create());
    }
    for (auto surface = surfaces.Begin(); surface != surfaces.End(); ++surface)
    {
        if (!(*surface)->GetObject<IrsFdSurface>())
        {
            (*surface)->AggregateObject(m_surface.Create());
        }
        channel->AddSurface(device->GetCellId(), (*surface)->GetObject<IrsFdSurface>());
    }
}

NetDeviceContainer
IrsFdHelper::InstallTerminals(const NodeContainer& nodes)
{
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto device = CreateObject<IrsFdTerminalNetDevice>();
        Equip(device, *node, m_terminalPhy);
        device->SetChannel(GetChannel());
        devices.Add(device);
    }
    return devices;
}

void
IrsFdHelper::AttachToStrongest(const NetDeviceContainer& terminals,
                               const NetDeviceContainer& baseStations)
{
    Require(baseStations.GetN() > 0, "there is no base station to attach to");
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(*device);
        Require(static_cast<bool>(terminal),
                "only an IrsFdTerminalNetDevice can attach to a base station");

        Ptr<IrsFdBsNetDevice> best;
        double bestPowerW = -1;
        for (auto candidate = baseStations.Begin(); candidate != baseStations.End(); ++candidate)
        {
            const auto cell = DynamicCast<IrsFdBsNetDevice>(*candidate);
            if (cell && !cell->IsInService())
            {
                continue;
            }
            Require(cell && cell->GetSharedChannel() == terminal->GetSharedChannel(),
                    "each base station must be an IrsFdBsNetDevice on the terminals' channel");
            const double powerW = cell->GetExpectedRxPowerW(terminal);
            if (powerW > bestPowerW)
            {
                best = cell;
                bestPowerW = powerW;
            }
        }
        Require(static_cast<bool>(best), "every base station is disposed of or out of service");
        const Ptr<IrsFdBsNetDevice> present = terminal->GetBaseStation();
        if (present != best)
        {
            if (present)
            {
                present->Detach(terminal);
            }
            best->Attach(terminal);
        }
    }
}

int64_t
IrsFdHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    std::vector<Ptr<IrsFdChannel>> channels;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto cell = DynamicCast<IrsFdBsNetDevice>(*device);
        const Ptr<IrsFdChannel> channel = cell ? cell->GetSharedChannel() : nullptr;
        if (channel && std::find(channels.begin(), channels.end(), channel) == channels.end())
        {
            channels.push_back(channel);
            used += channel->AssignStreams(stream + used);
        }
    }
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto cell = DynamicCast<IrsFdBsNetDevice>(*device))
        {
            used += cell->AssignStreams(stream + used);
        }
    }
    return used;
}

ObjectFactory
IrsFdHelper::MakeFactory(const std::string& type, TypeId base)
{
    TypeId found;
    Require(TypeId::LookupByNameFailSafe(type, &found) && found.IsChildOf(base) &&
                found.HasConstructor(),
            "'",
            type,
            "' is not the TypeId of a kind of ",
            base.GetName());
    return ObjectFactory(type);
}

ObjectFactory
IrsFdHelper::MakeCoordinatorFactory(const std::string& type) const
{
    Require(!m_channel || m_channel->GetNCells() == 0,
            "call SetCoordinator before installing the channel's first cell");
    return MakeFactory(type, IrsFdCoordinator::GetTypeId());
}

void
IrsFdHelper::Equip(Ptr<IrsFdNetDevice> device, Ptr<Node> node, const ObjectFactory& phy) const
{
    Require(static_cast<bool>(node), "a device needs a node");
    device->SetAddress(Mac48Address::Allocate());
    AddPart(device, "Phy", phy, "SetBsPhyAttribute or SetTerminalPhyAttribute");
    AddPart(device, "TxQueue", m_queue, "SetQueueAttribute");
    node->AddDevice(device);
}

} // namespace ns3::irsfd

// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GATEWAY_H
#define IRS_FD_GATEWAY_H

#include "ns3/error-model.h"
#include "ns3/irs-fd-bs-net-device.h"
#include "ns3/queue.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device.h"

namespace ns3::irsfd::internal
{

/**
 * A switch that joins cells into one link, with a port of its own. It asks each terminal where it
 * is, and takes no time, so a handover cannot reorder packets.
 */
class Gateway : public SimpleNetDevice
{
  public:
    static TypeId GetTypeId();

    void AddCell(Ptr<IrsFdBsNetDevice> cell);
    void AddTerminal(Ptr<IrsFdTerminalNetDevice> terminal);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;

  private:
    void DoDispose() override;

    /// Pass a packet to the cells that should get it, apart from the one that it came from.
    void Switch(Ptr<NetDevice> ingress,
                Ptr<const Packet> packet,
                uint16_t protocol,
                Mac48Address source,
                Mac48Address destination);

    void ReceiveFromCell(Ptr<NetDevice> cell,
                         Ptr<const Packet> packet,
                         uint16_t protocol,
                         const Address& source,
                         const Address& destination,
                         PacketType type);

    std::vector<Ptr<IrsFdBsNetDevice>> m_cells;
    std::map<Mac48Address, Ptr<IrsFdTerminalNetDevice>> m_terminals;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_GATEWAY_H

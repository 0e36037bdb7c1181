// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GATEWAY_H
#define IRS_FD_GATEWAY_H

#include "irs-fd-gateway-queue-disc.h"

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

    /// Put its queue disc into its node's stack.
    void InstallQueueDisc();

    /// A cell that it has already is left as it is.
    void AddCell(Ptr<IrsFdBsNetDevice> cell);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;

  private:
    void DoDispose() override;

    /// The cell that serves an address now, or null. Terminals need not be announced.
    Ptr<IrsFdBsNetDevice> FindCell(Mac48Address address);

    /// Hand a packet to the cell that serves its destination, or else to the one given.
    void Pass(Ptr<IrsFdBsNetDevice> cell,
              Ptr<Packet> packet,
              uint16_t protocol,
              Mac48Address source,
              Mac48Address destination);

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
    std::map<Ptr<IrsFdChannel>, size_t> m_devicesSeen; ///< Of each of the cells' channels
    Ptr<GatewayQueueDisc> m_queueDisc;
    TracedCallback<Ptr<const Packet>> m_dropTrace;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_GATEWAY_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SURFACE_HELPER_H
#define IRS_FD_SURFACE_HELPER_H

#include "ns3/channel.h"
#include "ns3/irs-fd-surface-paths.h"
#include "ns3/object-factory.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Puts surfaces under the Wi-Fi or LTE of an existing script. The channel's own loss model stays,
 * as that of the direct path, and its spectrum models act on all paths together.
 */
class IrsFdSurfaceHelper
{
  public:
    IrsFdSurfaceHelper();

    /**
     * Make a surface on a new node that stands still.
     * @param position its centre
     * @param attributes names and values of IrsFdSurface, in turn
     * @return the node
     */
    template <typename... Attributes>
    Ptr<Node> AddSurface(const Vector& position, Attributes&&... attributes)
    {
        return Place(
            position,
            CreateObjectWithAttributes<IrsFdSurface>(std::forward<Attributes>(attributes)...));
    }

    /// @param model the loss between nodes and surfaces in later installs, in place of free space's
    void SetHopModel(Ptr<PropagationLossModel> model);

    /**
     * @param channel a YansWifiChannel or any SpectrumChannel, with its loss model set
     * @param frequencyHz its carrier
     */
    void Install(Ptr<Channel> channel, double frequencyHz) const;

    /**
     * The same, with a gain for each band.
     * @param channel a SpectrumChannel
     * @param frequencyHz its carrier
     */
    void InstallPerBand(Ptr<Channel> channel, double frequencyHz) const;

    /// @return what aims the surfaces; tell it which links to serve
    Ptr<IrsFdSurfaceController> GetController() const;

  private:
    /// @return the new node of a surface
    Ptr<Node> Place(const Vector& position, Ptr<IrsFdSurface> surface);

    /// Give a channel our loss model, with its present one as that of the direct path.
    void Wrap(Ptr<Channel> channel, double frequencyHz, bool perBand) const;

    Ptr<IrsFdSurfaceController> m_controller; ///< Shared by all that is installed
    Ptr<PropagationLossModel> m_hopModel;     ///< May be null
};

} // namespace ns3::irsfd

#endif // IRS_FD_SURFACE_HELPER_H

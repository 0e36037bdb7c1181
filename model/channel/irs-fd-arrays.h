// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ARRAYS_H
#define IRS_FD_ARRAYS_H

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/vector.h"

#include <vector>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * The BS's transmit and receive arrays, and the loop between them. The arrays are linear and
 * parallel, and the node's position is midway between their centres.
 */
class IrsFdArrays : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return Nt
    uint32_t GetNTxAntennas() const;

    /// @return Nr
    uint32_t GetNRxAntennas() const;

    /// @return the mean power gain from a transmit antenna to a receive antenna, linear
    double GetSiGain() const;

    /// @return the loop's Rician factor, linear
    double GetLoopRicianFactor() const;

    /// Reflections from the surroundings, which add to the loop.
    struct Echoes
    {
        double level{0};     ///< Their mean power over the loop's, linear
        Time delaySpread;    ///< Their mean delay
        double dopplerHz{0}; ///< The fastest that one turns
    };

    /// @return the loop's echoes
    Echoes GetEchoes() const;

    /// @return the unit vector along which the antennas are numbered
    Vector GetAxis() const;

    /// @return the step from the transmit array's centre to the receive array's, in metres
    Vector GetSeparation() const;

    /**
     * @param wavelengthM the carrier's wavelength
     * @return where each transmit antenna is, in metres from the node
     */
    std::vector<Vector> GetTxOffsets(double wavelengthM) const;

    /**
     * @param wavelengthM the carrier's wavelength
     * @return where each receive antenna is, in metres from the node
     */
    std::vector<Vector> GetRxOffsets(double wavelengthM) const;

    /// Throw an Error that names an attribute out of range.
    void Validate() const;

  private:
    uint32_t m_txAntennas{0};       ///< Nt
    uint32_t m_rxAntennas{0};       ///< Nr
    double m_spacingWavelengths{0}; ///< Between neighbouring antennas
    Vector m_axis;                  ///< Along the arrays, of any length
    Vector m_separationM;           ///< From the transmit array to the receive array
    double m_siGainDb{0};           ///< The loop's mean gain
    double m_echoLevel{0};          ///< Over the loop, linear
    Time m_echoDelaySpread;         ///< The mean delay of an echo
    double m_echoDopplerHz{0};      ///< The fastest that one turns
    double m_loopRicianFactorDb{0}; ///< The loop's Rician factor
};

} // namespace ns3::irsfd

#endif // IRS_FD_ARRAYS_H

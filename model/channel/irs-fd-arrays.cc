// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-arrays.h"

#include "internal/irs-fd-checks.h"
#include "internal/irs-fd-geometry.h"

#include "ns3/double.h"
#include "ns3/irs-fd-matrices.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd
{

using namespace internal;

NS_OBJECT_ENSURE_REGISTERED(IrsFdArrays);

TypeId
IrsFdArrays::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdArrays")
            .SetParent<Object>()
            .SetGroupName("IrsFd")
            .AddConstructor<IrsFdArrays>()
            .AddAttribute("TxAntennas",
                          "The number of transmit antennas.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&IrsFdArrays::m_txAntennas),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("RxAntennas",
                          "The number of receive antennas.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&IrsFdArrays::m_rxAntennas),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("Spacing",
                          "The distance between neighbouring antennas, in wavelengths.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&IrsFdArrays::m_spacingWavelengths),
                          MakeDoubleChecker<double>())
            .AddAttribute("Axis",
                          "The direction in which both arrays run.",
                          VectorValue(Vector(1, 0, 0)),
                          MakeVectorAccessor(&IrsFdArrays::m_axis),
                          MakeVectorChecker())
            .AddAttribute("Separation",
                          "The step from the transmit array's centre to the receive array's, in m.",
                          VectorValue(Vector(0, 0.2, 0)),
                          MakeVectorAccessor(&IrsFdArrays::m_separationM),
                          MakeVectorChecker())
            .AddAttribute("SiGain",
                          "The mean power gain of the loop from a transmit antenna to a receive "
                          "antenna, in dB.",
                          DoubleValue(-45),
                          MakeDoubleAccessor(&IrsFdArrays::m_siGainDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("LoopRicianFactor",
                          "The Rician factor of the loop, in dB.",
                          DoubleValue(30),
                          MakeDoubleAccessor(&IrsFdArrays::m_loopRicianFactorDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("EchoLevel",
                          "The mean power of the loop's echoes over that of the loop; linear.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&IrsFdArrays::m_echoLevel),
                          MakeDoubleChecker<double>())
            .AddAttribute("EchoDelaySpread",
                          "The mean delay of the echoes.",
                          TimeValue(NanoSeconds(50)),
                          MakeTimeAccessor(&IrsFdArrays::m_echoDelaySpread),
                          MakeTimeChecker())
            .AddAttribute("EchoDoppler",
                          "The greatest Doppler shift of an echo, by which they drift, in Hz.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&IrsFdArrays::m_echoDopplerHz),
                          MakeDoubleChecker<double>());
    return tid;
}

uint32_t
IrsFdArrays::GetNTxAntennas() const
{
    return m_txAntennas;
}

uint32_t
IrsFdArrays::GetNRxAntennas() const
{
    return m_rxAntennas;
}

double
IrsFdArrays::GetSiGain() const
{
    return FromDb(m_siGainDb);
}

double
IrsFdArrays::GetLoopRicianFactor() const
{
    return FromDb(m_loopRicianFactorDb);
}

IrsFdArrays::Echoes
IrsFdArrays::GetEchoes() const
{
    return {m_echoLevel, m_echoDelaySpread, m_echoDopplerHz};
}

Vector
IrsFdArrays::GetAxis() const
{
    return FromEigen(ToEigen(m_axis) / m_axis.GetLength());
}

Vector
IrsFdArrays::GetSeparation() const
{
    return m_separationM;
}

std::vector<Vector>
IrsFdArrays::GetTxOffsets(double wavelengthM) const
{
    std::vector<Vector> offsets;
    const Eigen::Vector3d step = m_spacingWavelengths * wavelengthM * ToEigen(GetAxis());
    AppendLine(offsets, -0.5 * ToEigen(m_separationM), step, m_txAntennas);
    return offsets;
}

std::vector<Vector>
IrsFdArrays::GetRxOffsets(double wavelengthM) const
{
    std::vector<Vector> offsets;
    const Eigen::Vector3d step = m_spacingWavelengths * wavelengthM * ToEigen(GetAxis());
    AppendLine(offsets, 0.5 * ToEigen(m_separationM), step, m_rxAntennas);
    return offsets;
}

void
IrsFdArrays::Validate() const
{
    RequireRange("IrsFdArrays::TxAntennas", m_txAntennas, 1, MAX_ANTENNAS);
    RequireRange("IrsFdArrays::RxAntennas", m_rxAntennas, 1, MAX_ANTENNAS);
    RequireRange("IrsFdArrays::Spacing", m_spacingWavelengths, 1e-3, 1e3);
    RequireDirection("IrsFdArrays::Axis", m_axis);
    RequireRange("the length of IrsFdArrays::Separation", m_separationM.GetLength(), 0, 1e3);
    RequireRange("IrsFdArrays::EchoLevel (linear)", m_echoLevel, 0, 1);
    RequireRange("IrsFdArrays::EchoDelaySpread (s)", ToSignedSeconds(m_echoDelaySpread), 0, 1e-3);
    RequireRange("IrsFdArrays::EchoDoppler (Hz)", m_echoDopplerHz, 0, 1e3);
    RequireRange("IrsFdArrays::SiGain (dB)", m_siGainDb, -MAX_DB, 0);
    RequireRange("IrsFdArrays::LoopRicianFactor (dB)", m_loopRicianFactorDb, -MAX_DB, MAX_DB);
}

} // namespace ns3::irsfd

// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-calibration.h"

namespace ns3::irsfd::internal
{

Calibration::Calibration(const Eigen::ArrayXd& spreadsRad, Eigen::Index states)
{
    if (states > 1 && (spreadsRad > 0).any())
    {
        m_priorVariances = 2 * spreadsRad.square();
        m_products.setZero(spreadsRad.size(), states);
        m_information.setZero(spreadsRad.size(), states);
        m_offsetsRad.setZero(spreadsRad.size(), states);
    }
}

uint32_t
Calibration::GetNStates() const
{
    return std::max<uint32_t>(m_offsetsRad.cols(), 1);
}

void
Calibration::Absorb(uint32_t state, const Eigen::MatrixXcd& estimate, Measurement& measured)
{
    const Eigen::Index elements = m_offsetsRad.rows();
    m_variance = 0;
    for (Eigen::Index m = 0; m < elements; ++m)
    {
        double power = 0;
        for (Eigen::Index n = m; n < estimate.size(); n += elements)
        {
            m_products(m, state) += std::conj(estimate(n)) * measured.values(n);
            power += std::norm(estimate(n));
        }
        m_information(m, state) +=
            2 * power / std::max({measured.noiseVariance, 1e-14 * power, 1e-200});
        const double prior = m_priorVariances[m];
        if (state > 0)
        {
            const double trust = prior * m_information(m, state);
            m_offsetsRad(m, state) = std::arg(m_products(m, state)) * trust / (1 + trust);
            const std::complex<double> back = std::polar(1.0, -m_offsetsRad(m, state));
            for (Eigen::Index n = m; n < estimate.size(); n += elements)
            {
                measured.values(n) *= back;
            }
        }
        m_variance += power * (prior / (1 + prior * m_information.row(m))).mean() /
                      static_cast<double>(estimate.size());
    }
}

const Eigen::MatrixXd&
Calibration::GetOffsetsRad() const
{
    return m_offsetsRad;
}

double
Calibration::GetVariance() const
{
    return m_variance;
}

} // namespace ns3::irsfd::internal

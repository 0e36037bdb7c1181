// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OLLA_H
#define IRS_FD_OLLA_H

#include <cstdint>

namespace ns3::irsfd::internal
{

/// A mean that follows a drifting quantity, and is the plain mean until it has seen enough samples.
class RunningMean
{
  public:
    /// Take in a sample.
    void Add(double sample);

    /// Shrink the mean a little, in place of so many samples that could not be taken.
    void Fade(uint64_t samples);

    /// Whether it has had no sample.
    bool IsEmpty() const;

    /// The mean, or 0 before the first sample.
    double Get() const;

  private:
    double m_mean{0};
    uint32_t m_samples{0};
};

/// Outer-loop link adaptation (OLLA): learns how far below the predicted SINR one flow's transport
/// blocks must be sized.
class Olla
{
  public:
    Olla();

    /// What to divide the predicted SINR by.
    double GetOllaOffset() const;

    /// Add to the offset.
    void Raise(double stepDb);

    /// Learn from a block's first try. `errorDb` is the predicted SINR less the measured one.
    void Update(bool decoded, double errorDb, double targetErrorRate);

  private:
    double m_offsetDb;
    double m_offset;
    RunningMean m_squaredErrorDb;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_OLLA_H

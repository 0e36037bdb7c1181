// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-band-shaper.h"

#include "ns3/irs-fd-error.h"

// From ns-3.36, spectrum-channel.h brings this. __has_include would also find a system-wide ns-3's.
#ifdef PHASED_ARRAY_SPECTRUM_PROPAGATION_LOSS_MODEL_H
#define IRS_FD_PHASED_ARRAYS
#endif

namespace ns3::irsfd::internal
{

namespace
{

// A loss model takes a bare spectrum up to ns-3.36, and from then on a signal that holds one.
[[maybe_unused]] Ptr<SpectrumValue>
GetPsd(Ptr<SpectrumValue> psd)
{
    return psd;
}

[[maybe_unused]] Ptr<SpectrumValue>
GetPsd(Ptr<SpectrumSignalParameters> signal)
{
    return signal->psd;
}

/// A loss model of either kind that scales a signal, and then applies the chain that it replaces.
template <typename Model, typename Result, typename Signal, typename... Arrays>
class StandIn : public Model
{
  public:
    explicit StandIn(const BandShaper::Shape& shape)
        : m_shape(shape)
    {
    }

    /// Take the place of a channel's first model, which `add` then gives back to the channel.
    template <typename Add>
    void Replace(Ptr<Model> first, const Add& add)
    {
        if (PeekPointer(first) == this)
        {
            return;
        }
        if (m_placed)
        {
            first->SetNext(m_chain); // It was added during the run, in front of this
        }
        m_chain = first;
        m_placed = true;
        add(Ptr<Model>(this));
        this->SetNext(nullptr);
    }

    /// Whether a channel has it, and no other model of its kind.
    bool IsAlone() const
    {
        return m_placed && !m_chain;
    }

  private:
    Result DoCalcRxPowerSpectralDensity(Signal sent,
                                        BandShaper::End from,
                                        BandShaper::End to,
                                        Arrays... arrays) const override
    {
        // ns-3.35 and 3.36 cannot copy a constant signal.
        const auto shaped = ConstCast<std::decay_t<decltype(*sent)>>(sent)->Copy();
        m_shape(*GetPsd(shaped), from, to);
        if constexpr (sizeof...(Arrays) == 0)
        {
            if (!m_chain)
            {
                return GetPsd(shaped);
            }
        }
        return m_chain->CalcRxPowerSpectralDensity(shaped, from, to, arrays...);
    }

    // Older versions have no such method to override.
    virtual int64_t DoAssignStreams(int64_t) // NOLINT(modernize-use-override)
    {
        return 0;
    }

    const BandShaper::Shape& m_shape;
    Ptr<Model> m_chain;
    bool m_placed{false};
};

/// The types of a model's signals and results depend on ns-3's version, so they are read off.
template <typename Model, typename Result, typename Signal, typename... Arrays>
StandIn<Model, Result, Signal, Arrays...> ReadTypes(
    Result (Model::*)(Signal, BandShaper::End, BandShaper::End, Arrays...) const);

template <typename Model>
using StandInFor = decltype(ReadTypes(&Model::CalcRxPowerSpectralDensity));

} // namespace

struct BandShaper::StandIns
{
    explicit StandIns(const Shape& shape)
        : spectrum(CreateObject<StandInFor<SpectrumPropagationLossModel>>(shape))
    {
#ifdef IRS_FD_PHASED_ARRAYS
        phased = CreateObject<StandInFor<PhasedArraySpectrumPropagationLossModel>>(shape);
#endif
    }

    Ptr<StandInFor<SpectrumPropagationLossModel>> spectrum;
#ifdef IRS_FD_PHASED_ARRAYS
    Ptr<StandInFor<PhasedArraySpectrumPropagationLossModel>> phased;
#endif
};

BandShaper::BandShaper(Shape shape)
    : m_shape(std::move(shape)),
      m_standIns(std::make_unique<StandIns>(m_shape))
{
}

BandShaper::~BandShaper() = default;

void
BandShaper::Lead(SpectrumChannel& channel)
{
#ifdef IRS_FD_PHASED_ARRAYS
    const auto phased = channel.GetPhasedArraySpectrumPropagationLossModel();
    if (phased && !channel.GetSpectrumPropagationLossModel())
    {
        m_standIns->phased->Replace(phased, [&channel](auto model) {
            channel.AddPhasedArraySpectrumPropagationLossModel(model);
        });
        return;
    }
    Require(!phased || !m_standIns->spectrum->IsAlone(),
            "under InstallPerBand, a channel must get its PhasedArraySpectrumPropagationLossModel "
            "before its first signal");
#endif
    m_standIns->spectrum->Replace(
        channel.GetSpectrumPropagationLossModel(),
        [&channel](auto model) { channel.AddSpectrumPropagationLossModel(model); });
}

} // namespace ns3::irsfd::internal

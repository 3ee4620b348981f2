// Stands in for libvintf: a manifest that declares whatever it is asked about, and lists one service behind an accessor.
#pragma once
#include <memory>
#include <optional>
#include <set>
#include <string>

namespace android::vintf {
enum class HalFormat { AIDL, NATIVE };

struct ManifestInstance {
    HalFormat format() const { return HalFormat::AIDL; }
    std::string package() const { return "io.jbinder.system"; }
    std::string interface() const { return "IDistant"; }
    std::string instance() const { return "default"; }
    std::optional<std::string> accessor() const { return "accessor"; }
    std::optional<std::string> updatableViaApex() const { return {}; }
    std::optional<std::string> ip() const { return {}; }
    std::optional<uint64_t> port() const { return {}; }
};

struct HalManifest {
    bool hasAidlInstance(std::string, std::string, std::string) const { return true; }
    bool hasNativeInstance(std::string, std::string) const { return true; }
    std::set<std::string> getAidlInstances(std::string, std::string) const { return {}; }
    std::set<std::string> getNativeInstances(std::string) const { return {}; }
    template <typename Visitor> bool forEachInstance(Visitor visit) const { return visit(ManifestInstance{}); }
};

struct VintfObject {
    static auto GetInstance() { return std::make_shared<VintfObject>(); }
    auto getDeviceHalManifest() { return std::make_shared<const HalManifest>(); }
    auto getFrameworkHalManifest() { return getDeviceHalManifest(); }
};
}

"""The `memory` of descriptors: features on disk, under keys that say what they depend on."""

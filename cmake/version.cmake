# Run as a script: writes OUTPUT, which defines the version with a digest of the FILES under ROOT. Stored results
# are named by it, so that a change to the code never reuses them.
foreach(file IN LISTS FILES)
  file(SHA256 ${ROOT}/${file} digest)
  string(APPEND digests "${file} ${digest}\n")
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING ${digest} 0 12 digest)
file(WRITE ${OUTPUT} "#pragma once\n#define QUEUEGRID_VERSION \"${VERSION}+${digest}\"\n")

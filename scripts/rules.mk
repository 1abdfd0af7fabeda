# SPDX-License-Identifier: GPL-2.0
#
# The vocabulary of the build fragments, and the rules behind it.
#
#   $(call library,NAME,SOURCES,USES)   a static library
#   $(call program,NAME,SOURCES,USES)   build/bin/NAME, which is installed
#   $(call tool,NAME,SOURCES,USES)      build/tools/NAME, for tests and benchmarks
#   $(call unit,NAME,SOURCES,USES)      build/unit/NAME, from selftests/unit/NAME.c too
#   $(call fuzzer,NAME,SOURCES,USES)    build/fuzz/NAME, from selftests/fuzz/NAME.c too
#   $(call packages,DEBIAN PACKAGES)        needed to build
#   $(call test-packages,DEBIAN PACKAGES)   needed to run tests
#
# USES holds names of libraries declared in any fragment, pkg:NAME for
# pkg-config, cmd:NAME for a further tool, and compiler or linker flags. A library
# passes all of its own on.

declare = $(eval $1-names += $(strip $2)) \
	  $(eval $1/$(strip $2).sources := $(sort $3)) \
	  $(eval $1/$(strip $2).uses := $4)

library = $(call declare,lib,$1,$2,$3)
program = $(call declare,bin,$1,$2,$3)
tool = $(call declare,tools,$1,$2,$3)
unit = $(call declare,unit,$1,selftests/unit/$(strip $1).c $2,$3)
fuzzer = $(call declare,fuzz,$1,selftests/fuzz/$(strip $1).c $2,$3)
packages = $(eval BUILD_PACKAGES += $1)
test-packages = $(eval TEST_PACKAGES += $1)

# Each source is compiled in up to three flavours.
sanitize := -O1 -g -fno-omit-frame-pointer -fno-sanitize-recover=all
plain.cc = $(CCACHE) $(CC)
plain.cflags = $(CPPFLAGS) $(CFLAGS)
plain.ldflags = $(CFLAGS) $(LDFLAGS)
asan.cc = $(CCACHE) $(CC)
asan.cflags = $(sanitize) -fsanitize=address,undefined
asan.ldflags = $(asan.cflags)
fuzz.cc = $(CCACHE) $(CLANG)
fuzz.cflags = $(sanitize) -fsanitize=fuzzer-no-link,address,undefined
fuzz.ldflags = $(sanitize) -fsanitize=fuzzer,address,undefined

# $1 is KIND/NAME in all of these.
libs-in = $(filter-out -% pkg:% cmd:%,$1)
uses-of = $($1.uses) $(foreach l,$(call libs-in,$($1.uses)),$(call uses-of,lib/$l))
pkg-config = $(if $(filter pkg:%,$2), \
	$(shell $(PKG_CONFIG) $1 $(patsubst pkg:%,%,$(sort $(filter pkg:%,$2)))))
cflags-of = $(LER_CFLAGS) $(filter-out -l% -Wl%,$(filter -%,$(call uses-of,$1))) \
	$(call pkg-config,--cflags,$(call uses-of,$1))
ldlibs-of = $(filter -l% -Wl% -pthread -static,$(call uses-of,$1)) \
	$(call pkg-config,--libs,$(call uses-of,$1))
objects-of = $(patsubst %.c,build/obj/$2/$1/%.o,$($1.sources))
archives-of = $(patsubst %,build/obj/$2/lib/%.a,$(sort $(call libs-in,$(call uses-of,$1))))

# $1: KIND/NAME, $2: flavour
define compile-rule
$(call objects-of,$1,$2): build/obj/$2/$1/%.o: %.c VERSION
	$$(call say,CC,$$<$(if $(filter-out plain,$2), ($2)))
	@mkdir -p $$(@D)
	$$(Q)$$($2.cc) $$(call cflags-of,$1) $$($2.cflags) -MMD -MP -c -o $$@ $$<
-include $(patsubst %.o,%.d,$(call objects-of,$1,$2))
endef

define archive-rule
$(compile-rule)
build/obj/$2/$1.a: $(call objects-of,$1,$2)
	@mkdir -p $$(@D) && rm -f $$@
	$$(Q)$$(AR) qcs $$@ $$^
endef

# $3: the executable
define link-rule
$(compile-rule)
$3: $(call objects-of,$1,$2) $(call archives-of,$1,$2)
	$$(call say,LD,$$@)
	@mkdir -p $$(@D)
	$$(Q)$$($2.cc) $$($2.ldflags) -o $$@ $$(filter %.o,$$^) \
		-Wl,--start-group $$(filter %.a,$$^) -Wl,--end-group $$(call ldlibs-of,$1)
endef

# Called once all fragments are read, so that their order does not matter.
define emit-rules
$(foreach f,plain asan fuzz,$(foreach n,$(lib-names),$(eval $(call archive-rule,lib/$n,$f))))
$(foreach k,bin tools,$(foreach n,$($k-names), \
	$(eval $(call link-rule,$k/$n,plain,build/$k/$n)) \
	$(eval $(call link-rule,$k/$n,asan,build/asan/$n))))
$(foreach n,$(unit-names),$(eval $(call link-rule,unit/$n,asan,build/unit/$n)))
$(foreach n,$(fuzz-names),$(eval $(call link-rule,fuzz/$n,fuzz,build/fuzz/$n)))
endef

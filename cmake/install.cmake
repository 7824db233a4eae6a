include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/lymphcl")

install(TARGETS lymphcl EXPORT lymphcl)
install(TARGETS lymphcl_cli lymphcl-bench)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY ensembles DESTINATION "${CMAKE_INSTALL_DATADIR}/lymphcl")
install(DIRECTORY docs TYPE DOC PATTERN lymphcl.1 EXCLUDE)
install(FILES README.md CHANGELOG.md LICENSE NOTICE CITATION.cff TYPE DOC)
install(FILES docs/lymphcl.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

install(EXPORT lymphcl NAMESPACE lymphcl:: FILE lymphcl-config.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(lymphcl-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/lymphcl-config-version.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH prefix_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
  "${CMAKE_INSTALL_PREFIX}")
configure_file(cmake/lymphcl.pc.in lymphcl.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/lymphcl.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lymphcl developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "pocl-opencl-icd | opencl-icd")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gnuplot-nox)
include(CPack)

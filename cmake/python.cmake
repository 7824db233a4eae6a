# What a wheel holds beside the package's source. A wheel has no links, so the library goes in
# under the one name by which the command asks for it.
set_target_properties(lymphcl PROPERTIES VERSION 0)
set_target_properties(lymphcl_cli PROPERTIES INSTALL_RPATH "$ORIGIN")
install(TARGETS lymphcl lymphcl_cli
  LIBRARY DESTINATION lymphcl NAMELINK_SKIP RUNTIME DESTINATION lymphcl)
install(FILES host/python/_lymphcl_command.py DESTINATION .)
install(DIRECTORY ensembles DESTINATION lymphcl)

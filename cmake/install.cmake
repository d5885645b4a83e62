# Install rules, for a wheel (SKBUILD) and for a prefix.
if(SKBUILD)
    set(python_dir .)
else()
    execute_process(
        COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/python_dir.py
                ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE python_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(GR_PYTHON_DIR)
        set(python_dir ${GR_PYTHON_DIR})
    endif()
endif()

install(TARGETS _engine LIBRARY DESTINATION ${python_dir}/ionosim)
install(DIRECTORY python/ionosim python/gnuradio DESTINATION ${python_dir}
    PATTERN __pycache__ EXCLUDE PATTERN *.so EXCLUDE)
# For `ionosim install-grc`, `ionosim grc` and `ionosim examples`.
install(DIRECTORY grc examples DESTINATION ${python_dir}/ionosim PATTERN __pycache__ EXCLUDE)

if(NOT SKBUILD)
    install(DIRECTORY grc/ DESTINATION share/gnuradio/grc/blocks)
    install(DIRECTORY examples/ DESTINATION share/gnuradio/examples/ionosim
        PATTERN __pycache__ EXCLUDE)

    if(IS_ABSOLUTE ${python_dir})
        set(python_dir_from_bin ${python_dir})
    else()
        set(python_dir_from_bin ../${python_dir})
    endif()
    configure_file(cmake/ionosim.in ionosim @ONLY)
    install(PROGRAMS ${PROJECT_BINARY_DIR}/ionosim DESTINATION bin)

    configure_file(cmake/after_install.cmake.in after_install.cmake @ONLY)
    install(SCRIPT ${PROJECT_BINARY_DIR}/after_install.cmake)

    add_custom_target(uninstall
        COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/uninstall.py
                ${PROJECT_BINARY_DIR}/install_manifest.txt)
endif()

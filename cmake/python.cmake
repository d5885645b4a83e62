# Finds Python and pybind11. The first python3 on PATH is often not the one GNU Radio was
# built for, so unless told which to use, take one that imports it.
if(NOT Python_EXECUTABLE)
    foreach(candidate python3 /usr/bin/python3 /usr/local/bin/python3)
        execute_process(
            COMMAND ${candidate} -c "import sys, gnuradio.gr; print(sys.executable, end='')"
            RESULT_VARIABLE failed OUTPUT_VARIABLE found ERROR_QUIET)
        if(NOT failed)
            set(Python_EXECUTABLE ${found} CACHE FILEPATH "The Python to install for")
            break()
        endif()
    endforeach()
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
# Not by PATH: where /bin links to /usr/bin, that finds it under / with its headers missing.
find_package(pybind11 2.9 CONFIG REQUIRED NO_SYSTEM_ENVIRONMENT_PATH)

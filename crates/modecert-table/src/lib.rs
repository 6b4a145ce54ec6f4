//! Reads matrices as NumPy, pandas, MATLAB, Mathematica, Julia and spreadsheets save them.

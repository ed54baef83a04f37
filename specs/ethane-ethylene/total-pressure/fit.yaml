# The total-pressure method of Barclay, Flebbe and Manley. Run it with
#   propbook fit fit.yaml -o refit.yaml
# Each trial of B, C and D is integrated for the vapor's composition, and each cell's overall composition z is then
# corrected to the liquid's by the paper's eq 5. The fit ends when the three agree.
kind: fit
model: ethane-ethylene
vary: [B, C, D] # one value per isotherm; "B[1]" is the first alone
start: {B: 0, C: 0, D: 0} # Raoult's law, so that the published constants play no part
file: cells.csv
inputs: {T: T, z: z, amount: amount, volume: volume}
targets: {p: p}
version: "2"
source: Refit of the measured total pressures
